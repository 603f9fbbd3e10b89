import { expect, test } from 'vitest'
import { isEqual } from '../../../core/values/equal.ts'

test('a list with an item that throws is compared like any other', () => {
  const get = () => {
    throw new Error('no')
  }
  const list = () => Object.defineProperty([1], 0, { get })
  expect([isEqual(list(), list()), isEqual(list(), [1])]).toEqual([true, false])
})
