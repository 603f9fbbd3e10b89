import { readFileSync } from 'node:fs'
import { transformSync } from 'esbuild'
import { enableMapSet, produce } from 'immer'
import { Map as ImmutableMap } from 'immutable'
import undoable from 'redux-undo'
import { createSlice } from 'toolkit1'
import { expect, test } from 'vitest'
import { findWriter } from '../../../agent/rerun/find-writer.ts'
import { isLibraryAddress, parseStack } from '../../../core/text/stack.ts'

const ownLines = readFileSync(import.meta.filename, 'utf8').split('\n')

function lineThatWrote(reducer, before, path: (string | number)[], type = 'any') {
  const action = { type }
  const written: any = findWriter({ reducer, before, action, after: reducer(before, action) }, path)
  if (written.unknown) return written.unknown
  const { line } = parseStack(written.stack).find(({ address }) => !isLibraryAddress(address))!
  return ownLines[line - 1].trim()
}

test("Redux Toolkit 1's minified Immer", () => {
  const before = { rows: [{ done: false }], count: 0 }
  const { reducer } = createSlice({
    name: 'rows',
    initialState: before,
    reducers: {
      done(state) {
        state.rows[0].done = true
        state.count++
      },
    },
  })
  expect(lineThatWrote(reducer, before, ['rows', 0, 'done'], 'rows/done')).toBe(
    'state.rows[0].done = true',
  )
})

test.each([
  [['byId', 'a', 'n'], "state.byId.get('a').n = 2"],
  [['byId', 'b'], "state.byId.set('b', { n: 3 })"],
  [['byId', 'c'], "state.byId.delete('c')"],
  [['tags', 1], "state.tags.add('y')"],
])("Immer's drafts of Maps and Sets: %j", (path, line) => {
  enableMapSet()
  const reducer = produce((state: any) => {
    state.byId.get('a').n = 2
    state.byId.set('b', { n: 3 })
    state.byId.delete('c')
    state.tags.add('y')
  })
  const byId = new Map([
    ['a', { n: 1 }],
    ['c', { n: 1 }],
  ])
  expect(lineThatWrote(reducer, { byId, tags: new Set(['x']) }, path)).toBe(line)
})

test('a reducer within redux-undo', () => {
  const reducer = undoable((state: any = { n: 0 }, { type }) => {
    return type === 'any' ? { ...state, n: state.n + 1 } : state
  })
  const before = reducer(undefined, { type: 'start' })
  expect(lineThatWrote(reducer, before, ['present', 'n'])).toContain('n: state.n + 1')
})

test('Immutable.js hides its writes, and no other line is blamed', () => {
  const reducer = (state) => state.set('n', 2)
  expect(lineThatWrote(reducer, ImmutableMap({ n: 1 }), ['n'])).toContain('returned a new value')
})

test('a spread that was compiled for older browsers starts at the reducer', async () => {
  const source = 'export function reducer(state) { return { ...state, n: 2 } }'
  const { code } = transformSync(source, { target: 'es2017' })
  const { reducer } = await import(
    /* @vite-ignore */ `data:text/javascript,${encodeURIComponent(code)}`
  )
  const written = findWriter(
    { reducer, before: { n: 1 }, action: { type: 'any' }, after: { n: 2 } },
    ['n'],
  )
  expect(written).toMatchObject({ how: 'copied', stack: expect.stringMatching(/^at reducer /) })
})
