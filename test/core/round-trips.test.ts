import fc from 'fast-check'
import { expect, test } from 'vitest'
import { History } from '../../core/history/history.ts'
import { decodePatch, encodePatch } from '../../core/patch/codec.ts'
import { applyPatch } from '../../core/patch/draft.ts'
import { makePatch } from '../../core/patch/make-patch.ts'
import { formatRecording } from '../../core/recording/format.ts'
import { parseRecording } from '../../core/recording/recording.ts'
import { decode, Decoder } from '../../core/values/decode.ts'
import { encode, Encoder, STEPS_PER_SLICE } from '../../core/values/encode.ts'
import { isEqual } from '../../core/values/equal.ts'
import { ROOT_LINK } from '../../core/values/path.ts'
import { anyRun, anyUpdate, anyValue, applyUpdate, seeded } from '../support/arbitraries.ts'
import { described } from '../support/describe-value.ts'

test('decode undoes encode', () => {
  const law = fc.property(anyValue, (value) => {
    expect(described(decode(encode(value)))).toBe(described(value))
  })
  fc.assert(law, seeded)
})

test('two values are equal when they read alike, and only then', () => {
  const law = fc.property(anyValue, anyUpdate, (value, update) => {
    const other = applyUpdate(value, update)
    expect(isEqual(value, decode(encode(value)))).toBe(true)
    expect(isEqual(value, other)).toBe(described(value) === described(other))
  })
  fc.assert(law, seeded)
})

test('a value is the same text in slices, wherever they end and whatever is mutated between', () => {
  const law = fc.property(anyValue, fc.nat(8), (value, shift) => {
    const filler = Array.from({ length: STEPS_PER_SLICE - shift }, () => 0)
    const whole = { filler, rows: [{ plain: [1] }, { plain: [2], value }, value] }
    const expected = new Encoder().encode(whole)
    let text = ''
    for (const slice of new Encoder().slices(whole)) {
      text += slice
      filler[0] = 1
    }
    expect(text).toBe(expected)
  })
  fc.assert(law, seeded)
})

test('a patch applied to the old state gives the new, and leaves the old as it was', () => {
  const law = fc.property(anyRun, ({ states }) => {
    for (const [index, after] of states.entries()) {
      for (const before of [states[0], states.at(index - 1)]) {
        const untouched = described(before)
        expect(described(applyPatch(before, makePatch(before, after)))).toBe(described(after))
        expect(described(before)).toBe(untouched)
      }
    }
  })
  fc.assert(law, seeded)
})

test('a patch that filters a list keeps the very items, repeated or not, and sets none', () => {
  const item = fc.constantFrom({ id: 1 }, { id: 1 }, [], 'a', 0, -0, NaN, null, undefined)
  const law = fc.property(fc.array(fc.tuple(item, fc.boolean()), { maxLength: 40 }), (pairs) => {
    const before = pairs.map(([value]) => value)
    const after = before.filter((_, at) => pairs[at][1])
    const patch = makePatch(before, after)
    const result = applyPatch(before, patch)
    expect(result).toHaveLength(after.length)
    for (const [at, value] of after.entries()) expect(result[at]).toBe(value)
    expect(patch?.children ?? []).toEqual([])
  })
  fc.assert(law, seeded)
})

test('a long list that is filtered is written in a few bits for each item, and read back', () => {
  const marks = fc.array(fc.boolean(), { minLength: 300, maxLength: 700, size: 'max' })
  const law = fc.property(marks, fc.nat(20), (kept, start) => {
    const before = Array.from({ length: start + kept.length + 3 }, (_, id) => ({ id }))
    const after = before.filter((_, at) => kept[at - start] ?? true)
    const text = encodePatch(makePatch(before, after)!, ROOT_LINK, new Encoder(), undefined)
    const result = applyPatch(before, decodePatch(JSON.parse(text), new Decoder())) as unknown[]
    expect(result.map((item) => before.indexOf(item as never))).toEqual(after.map(({ id }) => id))
    expect(text.length).toBeLessThan(before.length)
  })
  fc.assert(law, seeded)
})

test('a splice with too few bits is refused', () => {
  const patch = { a: [], '~': [0, 1e9, 'Cw'] }
  expect(() => decodePatch(patch, new Decoder())).toThrow('a bit for each item')
})

test('a recording that is read back has every state and action that was written', () => {
  const law = fc.property(anyRun, ({ states, updates }) => {
    const steps = updates.map(({ value }, index) => ({
      entry: { id: index + 1, time: 0, action: { type: 'update', value } },
      state: states[index + 1],
    }))
    const header = { session: 'law', app: 'law', started: 0, can: [] }
    const { history } = parseRecording(formatRecording(header, states[0], steps))
    expect(states.map((_, at) => described(history.stateAt(at)))).toEqual(states.map(described))
    expect(history.entries.map(({ action }) => described(action.value))).toEqual(
      updates.map(({ value }) => described(value)),
    )
  })
  fc.assert(law, seeded)
})

test('seeking through checkpoints equals stepping from the start', () => {
  const seeks = fc.array(fc.nat(900), { minLength: 30, maxLength: 30 })
  const law = fc.property(anyRun, seeks, fc.nat(600), ({ states }, positions, folded) => {
    const stateAt = (position: number) => states[(position * 7) % states.length]
    const history = new History(stateAt(0))
    for (let id = 1; id <= 900; id++) {
      const patch = makePatch(stateAt(id - 1), stateAt(id))
      history.append({ id, time: 0, action: { type: 'step' }, patch })
    }
    for (const at of positions) expect(described(history.stateAt(at))).toBe(described(stateAt(at)))

    history.fold(folded)
    for (const id of positions.filter((id) => id >= folded)) {
      expect(described(history.stateAt(history.positionOf(id)))).toBe(described(stateAt(id)))
    }
  })
  fc.assert(law, { ...seeded, numRuns: 15 })
})

test('a seek copies nothing that lies before the last state which a patch holds', () => {
  const states = [0, 1, 2, 3, 4].map((n) => ({ n }))
  const history = new History(states[0])
  for (const id of [1, 2, 3, 4]) {
    const entry = { id, time: 0, action: { type: 'step' } }
    if (id === 2) history.appendState(entry, states[id])
    else history.append({ ...entry, patch: makePatch(states[id - 1], states[id]) })
  }
  const copied: object[] = []
  const asItWas = (value: object) => (copied.push(value), value)
  expect(history.stateAt(3, { asItWas })).toEqual({ n: 3 })
  expect(copied).toEqual([{ n: 2 }])
})
