import { expect, test } from 'vitest'
import { previousRun } from '../../../core/runs/previous-run.ts'
import { ended, listed, run } from '../../support/runs.ts'

const before = (id: string, fields: object) => run(id, { ...ended, load: id, ...fields })

test.each(
  Object.entries({
    'the one that was used, before two that only started up': [
      before('yes', { actions: 13, used: true }),
      before('a', { actions: 5 }),
      before('b', { actions: 4 }),
    ],
    'the last that was used, however little': [
      before('a', { actions: 13, used: true }),
      before('yes', { actions: 3, used: true }),
    ],
    'one that did more by itself than an earlier one that was used': [
      before('a', { actions: 5, used: true }),
      before('yes', { actions: 200 }),
    ],
    'one with another count, if none tells of its use': [
      before('yes', { actions: 9 }),
      before('a', { actions: 3 }),
    ],
  }),
)('the previous run is %s', (_name, earlier) => {
  const now = run('now', { actions: 3 })
  expect(previousRun(now, listed(...earlier, now))?.id).toBe('yes')
})

test('a store is not offered the run of another unnamed store that the page has made again', () => {
  const old = before('old', { actions: 25, used: true })
  const main = run('main', { subscribers: 1 })
  const other = run('other', { ordinal: 2, actions: 1, after: 5000 })
  expect(previousRun(other, listed(old, main, other))).toBeUndefined()
  expect(previousRun(main, listed(old, main, other))?.id).toBe('old')
})

test("a store is offered the run that had its twin's ordinal", () => {
  const old = before('old', { actions: 25, used: true })
  const [twin, now] = [run('twin'), run('now', { ordinal: 2, subscribers: 1 })]
  expect(previousRun(now, listed(old, twin, now))?.id).toBe('old')
})
