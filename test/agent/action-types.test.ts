import { expect, test } from 'vitest'
import { Privacy } from '../../agent/recording/privacy.ts'
import { parseAction } from '../../core/text/action.ts'

test.each([
  [0, 0],
  [7, 7],
  ['7', '7'],
  [Symbol('add'), 'Symbol(add)'],
])('the type %o leaves the app as %o, also when the action is hidden', (type, sent) => {
  const privacy = new Privacy({})
  const entry: any = { id: 1, time: 0, action: { type, by: 1 } }
  expect(privacy.action(entry)).toEqual({ type: sent, by: 1 })
  expect(privacy.action({ ...entry, hidden: true })).toEqual({ type: sent })
})

test('a typed action may have a number as its type', () => {
  expect(parseAction('{ type: 0 }')).toEqual({ type: 0 })
  expect(() => parseAction('{ type: null }')).toThrow('Expected an object with a type')
})
