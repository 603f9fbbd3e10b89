import fc from 'fast-check'
import { expect, test } from 'vitest'
import { History } from '../../core/history/history.ts'
import { seeded } from '../support/arbitraries.ts'

test('an entry is found by its id, however ids were left out, reordered or folded', () => {
  const ids = fc.uniqueArray(fc.integer({ min: 1, max: 60 }), { maxLength: 30 })
  const law = fc.property(ids, fc.nat(30), fc.nat(30), (all, rising, folded) => {
    const history = new History(0)
    const check = () => {
      for (let id = 1; id <= 60; id++) {
        const index = history.entries.findIndex((entry) => entry.id === id)
        expect(history.positionOf(id)).toBe(id === history.baseId ? 0 : index + 1 || -1)
      }
    }
    for (const id of [...all.slice(0, rising).sort((a, b) => a - b), ...all.slice(rising)]) {
      history.append({ id, time: 0, action: { type: 'tick' } })
      check()
    }
    history.fold(Math.min(folded, all.length))
    check()
  })
  fc.assert(law, { ...seeded, numRuns: 50 })
})
