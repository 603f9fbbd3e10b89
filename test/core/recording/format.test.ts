import { readFileSync } from 'node:fs'
import { join } from 'node:path'
import fc from 'fast-check'
import { expect, test } from 'vitest'
import { openFile } from '../../../core/files/open.ts'
import { collect } from '../../../core/query/collector.ts'
import { Problems } from '../../../core/query/problems.ts'
import { parseRecording } from '../../../core/recording/recording.ts'
import { preview } from '../../../core/text/preview.ts'
import { seeded } from '../../support/arbitraries.ts'

// Retrace wrote these files. They stay as they are: every later release must open them.
const fixture = (name) =>
  readFileSync(join(import.meta.dirname, `fixtures/${name}.retrace`), 'utf8')
const version1 = fixture('version-1')
const version2 = fixture('version-2')

test('a recording of version 1 opens whole', () => {
  const { history, status, baseSelectors } = parseRecording(version1)
  const { rich, shown, ...rest } = history.latest as any
  expect(shown).toEqual(rest.rows)
  expect(rest).toEqual({ n: 100, rows: [{ id: 2 }, { id: 3, done: true }], first: { id: 1 } })
  expect(rich).toMatchObject({
    u: undefined,
    nan: NaN,
    z: -0,
    big: 5n,
    date: new Date(0),
    re: /a/gi,
    sym: Symbol.for('s'),
    $r: 1,
  })
  expect([rich.map, rich.bytes, rich.sparse]).toStrictEqual([
    new Map([['k', new Set([1])]]),
    new Uint16Array([1, 2]),
    [, 1],
  ])
  expect([rich.money, rich.fn, rich.token].map((it) => preview(it))).toEqual([
    'Money { cents: 5 }',
    'function fn',
    'redacted',
  ])
  expect(rich.cyc.self).toBe(rich.cyc)
  expect([history.entries[0].role, status.cursor, baseSelectors]).toEqual([
    'gap',
    103,
    { double: 0 },
  ])
  expect(history.entries.slice(-4)).toMatchObject([
    { skipped: true },
    { id: 103 },
    { warnings: [{ path: ['rows', 1, 'done'] }, { path: ['shown', 1, 'done'] }] },
    { error: { message: 'no such sum' } },
  ])
})

test('a recording of version 2 opens whole', () => {
  const { header, history, traces } = parseRecording(version2)
  const { n, rows, shown, selected, rich } = history.latest as any
  expect(header.place).toMatchObject({ runtime: 'process', store: 'shop', maker: 'app' })
  expect([n, selected, shown.length]).toEqual([20, { id: 2, done: true }, 39])
  expect([rows.indexOf(selected), shown.indexOf(selected), rich.byRow.get(rows[1])]).toEqual([
    2, 1, 1,
  ])
  expect((history.stateAt(2) as any).selected).toEqual({ id: 2 })
  expect([rich.price, rich.url, rich.token, rich.file].map((it) => preview(it))).toEqual([
    'Money $2.5',
    'URL https://shop.example/?token=‹redacted›&page=2',
    'redacted',
    expect.stringContaining('cat.png'),
  ])
  expect(history.entries).toMatchObject([
    { differs: true, oldResult: { children: [['n', { value: 1 }]] } },
    { inherits: true },
    { action: { type: 'filter' } },
    { action: { type: 'rich' } },
    { oldResult: { children: [['n', { value: 2 }]] } },
    { error: { message: 'no such sum' }, warnings: [{ path: ['rows', 2, 'done'], since: 6 }] },
  ])
  expect(traces.get(history.entries[0].stack)[0]).toMatchObject({
    file: 'app.mjs',
    line: 15,
    source: { lines: expect.arrayContaining(["store.dispatch({ type: 'add' })"]) },
  })
})

test('a recording of version 2 with spliced values opens whole', () => {
  const { history } = parseRecording(fixture('version-2-spliced'))
  const { rows, table, text } = history.latest as any
  const even = history.entries.at(-1)!.action.rows as unknown[]
  expect(rows.slice(2, 5)).toEqual([{ id: 2 }, { id: 'new' }, { id: 4 }])
  expect([rows.length, Object.keys(table).length, even.length]).toEqual([80, 81, 40])
  expect([rows.indexOf(table.last), rows.indexOf(even[39])]).toEqual([0, 78])
  expect([text.length, text.indexOf('new')]).toEqual([2504, 50])
})

test('a newer version is refused by name', () => {
  expect(() => openFile(version1.replace('"retrace":1', '"retrace":3'), 'new.retrace')).toThrow(
    /new\.retrace.*version 3 is newer.*Update/,
  )
})

const devTools = readFileSync(
  join(import.meta.dirname, '../files/fixtures/redux-devtools/lifted-jsan-rich.json'),
  'utf8',
)

test.each([
  ['a recording of version 1', version1],
  ['a recording of version 2', version2],
  ['a Redux DevTools file', devTools],
])('%s with any damage gives a result or an error that names the file', (_, text) => {
  const tokens = text.match(/"(?:[^"\\]|\\.)*"|-?\d+|[^]/g)!
  const stranger = fc.constantFrom(
    '',
    'null',
    '-1',
    '4294967295',
    '1e99',
    '[]',
    '{}',
    '"__proto__"',
    '"length"',
    '\n',
    ...tokens,
  )
  fc.assert(
    fc.property(
      fc.array(fc.tuple(fc.nat(tokens.length - 1), stranger), { minLength: 1, maxLength: 2 }),
      (damage) => {
        const damaged = damage
          .reduce((list, [at, token]) => list.with(at, token), tokens as string[])
          .join('')
        let recording
        try {
          recording = openFile(damaged, 'damaged').recording
        } catch (error: any) {
          return void expect(error.message).toMatch(
            /^Cannot read damaged: (?!.*(Cannot read prop|not a function|not iterable|call stack))/,
          )
        }
        collect(recording.history, new Problems(recording))
        for (let at = 0; at <= recording.history.entries.length; at++)
          preview(recording.history.stateAt(at))
        expect(Object.keys(Object.prototype)).toEqual([])
      },
    ),
    { ...seeded, numRuns: 3000 },
  )
})
