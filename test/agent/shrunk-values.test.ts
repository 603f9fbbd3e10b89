import { expect, test, vi } from 'vitest'
import { exported, holder, set, storeOf } from '../support/stores.ts'

// too-large.test.ts has the real limit, at which a store takes a process of its own.
vi.mock('../../core/recording/too-large.ts', async (importOriginal) => {
  const original: any = await importOriginal()
  class TooLargeValues extends original.TooLargeValues {
    constructor(limit = 100_000) {
      super(limit)
    }
  }
  return { ...original, TooLargeValues }
})

const rowsOf = (length: number, text: string) =>
  Array.from({ length }, (_, n) => ({ id: text + n }))

test('a date that comes as a list stops being too large is watched for mutation', () => {
  const store = storeOf(holder)
  const date = new Date(0)
  const newRows = [...rowsOf(200, 'new'), { id: 'last', date }]
  store.dispatch(set(() => ({ rows: rowsOf(3000, 'old'.repeat(20)) })))
  store.dispatch(set(({ rows }) => ({ rows: [...rows.slice(0, 20), ...newRows] })))
  store.dispatch(set((state) => (date.setTime(1), { ...state })))

  const { history }: any = exported(store)
  expect(String(history.stateAt(1).rows)).toContain('too large')
  expect(history.latest.rows.at(-1).date).toEqual(new Date(1))
  expect(store.retrace.stateAt(2).rows.at(-1).date).toEqual(new Date(0))
})
