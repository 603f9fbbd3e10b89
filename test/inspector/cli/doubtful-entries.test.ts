import { writeFileSync } from 'node:fs'
import { combineReducers } from 'redux'
import { expect, test } from 'vitest'
import { verify } from '../../../inspector/testing/index.ts'
import { cli, cliJson } from '../../support/processes.ts'
import { project } from '../../support/project.ts'
import { storeOf } from '../../support/stores.ts'

// Recordings that an unchanged reducer does not repeat entry by entry, through no fault of its own.

/** `source` exports `reducer`. `run` gives the store whose history is saved. */
async function recorded(source: string, run: (module) => any) {
  const folder = project({ 'reducer.js': source })
  const module = await import(folder.path('reducer.js'))
  const file = folder.path('run.retrace')
  writeFileSync(file, run(module).retrace.export())
  const withReducer = [file, '--reducer', folder.path('reducer.js')]
  const generatedTest = async () => {
    await cli('test', ...withReducer, '--out', folder.path('run.test.js'))
    return (await folder.vitest()).code
  }
  return { ...folder, file, withReducer, reducer: module.reducer, generatedTest }
}

test('a slice that was loaded later counts from then on', async () => {
  const { file, reducer, generatedTest, edit, vitest } = await recorded(
    `import { combineReducers } from 'redux'
    export const counter = (state = 0, { type }) => (type === 'up' ? state + 1 : state)
    export const reducer = combineReducers({ first: counter, lazy: counter })`,
    ({ counter, reducer }) => {
      const store = storeOf(combineReducers({ first: counter, gone: counter }))
      store.dispatch({ type: 'up' })
      store.replaceReducer(reducer)
      store.dispatch({ type: 'up' })
      return store
    },
  )
  expect(await verify(file, reducer)).toEqual({ ok: true })
  const broken = (name) => (state, action) => ({ ...reducer(state, action), [name]: 9 })
  expect(await verify(file, broken('first'))).toMatchObject({ ok: false, id: 1 })
  expect(await verify(file, broken('lazy'))).toMatchObject({ ok: false, id: 3 })
  expect(await generatedTest()).toBe(0)
  edit('reducer.js', 'state + 1', 'state + 2')
  expect((await vitest()).code).toBe(1)
})

test('an action whose secret the reducer needs keeps its result, and is named', async () => {
  const { file, withReducer, reducer, generatedTest } = await recorded(
    `export const reducer = (state = { isIn: false, tries: 0 }, { type, password }) =>
      type === 'login' ? { isIn: password === 'open', tries: state.tries + 1 } : { ...state, type }`,
    ({ reducer }) => {
      const store = storeOf(reducer, { redact: ['password'] })
      for (const password of ['wrong', 'open']) store.dispatch({ type: 'login', password })
      store.dispatch({ type: 'other' })
      return store
    },
  )
  expect(await verify(file, reducer)).toEqual({ ok: true, unchecked: [2] })
  expect((await cli('verify', ...withReducer)).stderr).toMatch(/#2 could not be checked/)
  const broken = (state, action) => reducer(state, action.type === 'other' ? { type: 'x' } : action)
  expect(await verify(file, broken)).toMatchObject({ ok: false, id: 3, unchecked: [2] })
  expect(await generatedTest()).toBe(0)
})

test('a mutation that was found late is put on no single entry', async () => {
  const { file, reducer } = await recorded(
    `const rows = () => Array.from({ length: 3000 }, () => ({ n: 0 }))
    export const reducer = (state = { rows: rows(), ticks: 0 }, { type }) => {
      if (type === 'mutate') state.rows[2900].n++
      return type === 'tick' ? { ...state, ticks: state.ticks + 1 } : state
    }`,
    ({ reducer }) => {
      const store = storeOf(reducer)
      for (const type of ['tick', 'mutate', 'tick', 'tick']) store.dispatch({ type })
      return store
    },
  )
  expect(await verify(file, reducer)).toEqual({ ok: true })
  const pure = (state, action) => (action.type === 'mutate' ? state : reducer(state, action))
  expect(await verify(file, pure)).toEqual({ ok: false, id: 4, path: ['rows', 2900, 'n'] })

  const blame = (path) => cliJson('blame', path, '--session', file)
  expect(await blame('rows[2900].n')).toEqual([{ id: 4, type: 'tick', value: 1, since: 0 }])
  expect((await blame('ticks')).filter((hit) => 'since' in hit)).toEqual([])
  expect((await cli('blame', 'rows', '--session', file)).stdout).toMatch('at some point after #0')
  const noteAt = async (id) => (await cli('state', 'ticks', '--at', id, '--session', file)).stderr
  expect([await noteAt('2'), await noteAt('4')]).toEqual([expect.stringMatching('may lack'), ''])
})

test.each([
  ['two entries later', [{}, {}]],
  ['at its own entry', []],
])('an action that holds a row whose mutation was found %s says so', async (_, later) => {
  const { file } = await recorded(
    `export const reducer = (state = { rows: [] }, { rows }) => (rows ? { rows } : state)`,
    ({ reducer }) => {
      const rows = Array.from({ length: 30_000 }, () => ({ n: 0 }))
      const store = storeOf(reducer, {}, { rows })
      store.dispatch({ type: 'idle' })
      rows[29_000].n++
      for (const action of [{ rows: [...rows] }, ...later])
        store.dispatch({ type: 'set', ...action })
      return store
    },
  )
  const noteOf = async (id) => (await cli('action', id, '--json', '--session', file)).stderr
  expect([await noteOf('1'), await noteOf('2')]).toEqual(['', expect.stringMatching('may lack')])
})

test.each([1, 30])('a generated test of %i removals hands the reducer its rows', async (count) => {
  const { generatedTest } = await recorded(
    `export const reducer = (state = { rows: [], byId: new Map() }, { type, row, id }) => {
      const rows = type === 'add' ? [...state.rows, { id }] : state.rows.filter((it) => it !== row)
      const byId = type === 'add' ? [[id, { id }]] : [...state.byId].filter(([, it]) => it !== row)
      return { rows, byId: new Map(byId) }
    }`,
    ({ reducer }) => {
      const store = storeOf(reducer)
      for (let n = 0; n < count; n++) {
        store.dispatch({ type: 'add', id: `it's ${n}` })
        store.dispatch({ type: 'remove', row: store.getState().rows[0] })
        store.dispatch({ type: 'remove', row: store.getState().byId.get(`it's ${n}`) })
      }
      return store
    },
  )
  expect(await generatedTest()).toBe(0)
})

test('verify finds a row that is the key of a Map', async () => {
  const { file, reducer } = await recorded(
    `export const reducer = (state = new Map([[{ id: 1 }, 'a']]), { type, row }) =>
      type === 'remove' ? new Map([...state].filter(([key]) => key !== row)) : state`,
    ({ reducer }) => {
      const store = storeOf(reducer)
      store.dispatch({ type: 'remove', row: [...store.getState().keys()][0] })
      return store
    },
  )
  expect(await verify(file, reducer)).toEqual({ ok: true })
})

test('a state with a change that came after its action says so', async () => {
  const { file } = await recorded(
    'export const reducer = (state = { n: 0 }) => state',
    (module) => {
      const store = storeOf(module.reducer)
      store.dispatch({ type: 'tick' })
      store.getState().n = 1
      return store
    },
  )
  const { stderr } = await cli('state', '--session', file, '--at', '1')
  expect(stderr).toContain('after #1 includes a change that was made in place afterwards, at n.')
})
