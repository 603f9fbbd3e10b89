import { expect, test } from 'vitest'
import { exported, holder, storeOf } from '../support/stores.ts'

test('what lies deeper than 200,000 levels is marked as unreadable', () => {
  let nested: unknown = 'bottom'
  for (let level = 0; level < 200_010; level++) nested = [nested]
  let value: any = exported(storeOf(holder, {}, nested)).history.latest
  let depth = 0
  for (; Array.isArray(value); depth++) value = value[0]
  expect([depth, value.label]).toEqual([200_001, 'unreadable: nested more than 200000 deep'])
})
