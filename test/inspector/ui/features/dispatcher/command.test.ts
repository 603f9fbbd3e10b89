import { expect, test } from 'vitest'
import { toSource } from '../../../../../core/text/source.ts'
import { decode } from '../../../../../core/values/decode.ts'
import { redacted } from '../../../../../core/values/opaque.ts'
import { commandOf } from '../../../../../inspector/ui/features/dispatcher/command.ts'

test('an action that had a secret is sent again only once that is written in', () => {
  const text = toSource({ type: 'login', password: redacted })
  expect(() => commandOf(text)).toThrow('Write the secret, which was not recorded, at column 28')
  const { action }: any = commandOf(text.replace(/undefined.*\//, "'abc'"))
  expect(decode(action)).toEqual({ type: 'login', password: 'abc' })
})
