import { expect } from 'vitest'
import { exported, idsOf } from './stores.ts'

export const plainRows = (count: number, from = 0) =>
  Array.from({ length: count }, (_, n) => ({ id: from + n, tags: [n] }))

/** Checks each entry's payload and state in the recording, and its state in the app. */
export function expectKept(
  store: any,
  expected: { payload: string; state: string }[],
  textOf: (value: unknown) => string,
): void {
  const { history } = exported(store)
  for (const id of idsOf(store)) {
    const position = history.positionOf(id)
    const { data, target }: any = history.entries[position - 1].action
    expect(textOf(data ?? target)).toBe(expected[id - 1].payload)
    expect(textOf(history.stateAt(position))).toBe(expected[id - 1].state)
    expect(textOf(store.retrace.stateAt(id))).toBe(expected[id - 1].state)
  }
}
