import { expect, test } from 'vitest'
import { describeReplayed } from '../../../core/text/replayed.ts'

test('a replay names its first differences and counts the others', () => {
  const changed = Array.from({ length: 25 }, (_, index) => index + 1)
  expect(describeReplayed({ changed, arising: changed, notRun: [] })).toBe(
    'Replayed. 25 results changed. The difference arises at #1, #2, #3, #4, #5 and 20 more.',
  )
})
