import { cpSync, existsSync, statSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { expect, test } from 'vitest'
import { loadSession, shrink, verify } from '../../../inspector/testing/index.ts'
import { useBrowser } from '../../support/browser.ts'
import { COUPON_FIX, DEMO, startDemo } from '../../support/demo.ts'
import { startTestInspector } from '../../support/inspector.ts'
import { cli, cliJson } from '../../support/processes.ts'
import { project } from '../../support/project.ts'
import { add, calculator, storeOf } from '../../support/stores.ts'

const browser = useBrowser()
const REDUCER = join(import.meta.dirname, 'fixtures/project/reducer.ts')

test('a reducer that looks for an action’s row by identity verifies, and shrinks', async () => {
  const reducer = (state = { rows: [{ id: 1 }, { id: 2 }] }, { type, payload }: any) => {
    if (type === 'add') return { rows: [...state.rows, { id: 3 }] }
    return { rows: state.rows.filter((row) => row !== payload?.rows[0]) }
  }
  const store = storeOf(reducer)
  const remove = (at: number) =>
    store.dispatch({ type: 'remove', payload: { rows: [store.getState().rows[at]] } })
  remove(1)
  store.dispatch({ type: 'add' })
  remove(1)
  const file = project({ 'run.retrace': store.retrace.export() }).path('run.retrace')
  expect(await verify(file, reducer)).toEqual({ ok: true })
  const { entries } = await shrink(file, reducer, { fails: ({ rows }) => rows.length < 2 })
  expect(entries).toHaveLength(1)
})

test('a thousand actions with three that matter shrink to those three', async () => {
  const types = Array.from(
    { length: 1000 },
    (_, index) => ({ 99: 'arm', 499: 'load', 899: 'fire' })[index] ?? 'tick',
  )
  const { path } = project({ 'bare.json': JSON.stringify(types.map((type) => ({ type }))) })
  const shrunk = (...args) =>
    cli('shrink', path('bare.json'), '--out', path('small.retrace'), ...args)
  const ids = async () => (await loadSession(path('small.retrace'))).entries.map(({ id }) => id)

  expect((await shrunk('--reducer', REDUCER, '--fails', `${REDUCER}#isBroken`)).stdout).toMatch(
    '3 of 1,000 actions',
  )
  expect(await ids()).toEqual([100, 500, 900])
  expect((await shrunk('--reducer', `${REDUCER}#throwing`, '--throws')).code).toBe(0)
  expect(await ids()).toEqual([100, 500, 900])
  expect(await shrunk('--reducer', REDUCER, '--fails', `${REDUCER}#never`)).toMatchObject({
    code: 1,
    stderr: expect.stringMatching('does not fail'),
  })
  expect((await shrunk('--reducer', `${REDUCER}#nope`, '--throws')).stderr).toMatch(
    'no function as its export nope',
  )

  expect((await cli('state', '--session', path('bare.json'))).stderr).toMatch('Pass --reducer')
  expect(
    await cliJson('state', 'ticks', '--session', path('bare.json'), '--reducer', REDUCER),
  ).toBe(997)
  await cli('export', path('full.retrace'), '--session', path('bare.json'), '--reducer', REDUCER)
  const verified = await cli('verify', path('full.retrace'), '--reducer', REDUCER, '--json')
  expect([verified.code, JSON.parse(verified.stdout)]).toEqual([
    1,
    { ok: false, id: 100, path: ['stamp'] },
  ])
  expect(
    await cliJson('verify', path('full.retrace'), '--reducer', REDUCER, '--ignore', 'stamp'),
  ).toEqual({ ok: true })
})

test('verify and shrink are functions too', async () => {
  const store = storeOf()
  for (const by of [1, 50, 2]) store.dispatch(add(by))
  const file = project({ 'a.retrace': store.retrace.export() }).path('a.retrace')
  const capped = (state, action) => ({ n: Math.min(10, calculator(state, action).n) })
  expect([await verify(file, calculator), await verify(file, capped)]).toEqual([
    { ok: true },
    { ok: false, id: 2, path: ['n'] },
  ])
  expect((await shrink(file, calculator, { fails: ({ n }) => n >= 50 })).entries).toMatchObject([
    { action: add(50) },
  ])
})

/** Has the command write tests/run.test.js, for a store's run and the project's reducer.js. */
async function writeTestOf(store: any, path: (name: string) => string, ...flags: string[]) {
  writeFileSync(path('run.retrace'), store.retrace.export())
  const files = ['--reducer', path('reducer.js'), '--out', path('tests/run.test.js')]
  await cli('test', path('run.retrace'), ...files, ...flags)
}

test.each([3, 200])(
  'a test of %i actions with rich values passes, and fails on another reducer',
  async (count) => {
    const { path, edit, vitest } = project({
      'reducer.js': `export const reducer = (state = { seen: new Map(), total: 0n, notes: 'x'.repeat(400) }, { type, at, by, onDone }) => {
      if (type === 'boom') throw new Error('no')
      return at ? { ...state, seen: new Map([[type, at]]), total: state.total + by, onDone, id: Math.random() } : state
    }`,
    })
    const store = storeOf((await import(path('reducer.js'))).reducer)
    for (let n = 0; n < count; n++)
      store.dispatch({ type: "it's */ `${odd}`\n", at: new Date(n), by: 2n, onDone() {} })
    expect(() => store.dispatch({ type: 'boom' })).toThrow()
    await writeTestOf(store, path, '--ignore', 'id')
    expect(existsSync(path('tests/run.fixture.js'))).toBe(count > 40)
    expect(await vitest()).toMatchObject({ code: 0 })
    edit('reducer.js', '+ by', '- by')
    expect(await vitest()).toMatchObject({
      code: 1,
      stderr: expect.stringMatching('AssertionError'),
    })
  },
)

test('a test of edits to a long list asserts the edits, and fails at the one that is wrong', async () => {
  const { path, edit, vitest } = project({
    'reducer.js': `const rows = Array.from({ length: 500 }, (_, id) => ({ id, n: 0 }))
    export const reducer = (state = { rows, stamps: { last: 0 } }, { type, at }) => {
      const { rows } = state
      const stamps = { last: Math.random() }
      if (type === 'edit') return { rows: rows.with(at, { ...rows[at], n: at }), stamps }
      if (type === 'insert') return { rows: rows.toSpliced(at, 0, { id: -at }), stamps }
      return type === 'remove' ? { rows: rows.toSpliced(at, 1), stamps } : state
    }`,
  })
  const store = storeOf((await import(path('reducer.js'))).reducer)
  for (let at = 1; at <= 30; at++)
    for (const type of ['edit', 'insert', 'remove']) store.dispatch({ type, at: at * 7 })
  await writeTestOf(store, path, '--ignore', 'stamps')
  expect(statSync(path('tests/run.fixture.js')).size).toBeLessThan(50_000)
  expect(await vitest()).toMatchObject({ code: 0 })
  edit('reducer.js', 'toSpliced(at, 1)', 'toSpliced(at + 1, 1)')
  expect(await vitest()).toMatchObject({ code: 1, stderr: expect.stringMatching('id: 3,') })
})

test.each([3, 60])('a test of %i edits to a large Map and Set asserts the edits', async (count) => {
  const { path, edit, vitest } = project({
    'reducer.js': `const rows = new Map(Array.from({ length: 100 }, (_, id) => [id || 'size', { n: 0 }]))
    export const reducer = (state = { rows, seen: new Set(rows.keys()) }, { at }) => {
      if (!at) return state
      const rows = new Map(state.rows).set('size', { n: at })
      if (at < 40) rows.delete(at)
      return { rows, seen: new Set(state.seen).add(-at) }
    }`,
  })
  const store = storeOf((await import(path('reducer.js'))).reducer)
  for (let at = 1; at <= count; at++) store.dispatch({ type: 'edit', at })
  await writeTestOf(store, path)
  expect(statSync(path(`tests/run.${count > 40 ? 'fixture' : 'test'}.js`)).size).toBeLessThan(
    20_000,
  )
  expect(await vitest()).toMatchObject({ code: 0 })
  edit('reducer.js', '{ n: at }', '{ n: at === 2 ? 0 : at }')
  expect(await vitest()).toMatchObject({ code: 1, stderr: expect.stringMatching('AssertionError') })
})

test("verify counts the order of a Map, and not that of an object's keys", async () => {
  const sorter =
    (make, sign) =>
    (state = {}, { keys }: any) =>
      keys
        ? { rows: make(keys.map((key) => [`id${key}`, key]).sort((a, b) => sign * (a[1] - b[1]))) }
        : state
  const verdictFor = (make) => {
    const store = storeOf(sorter(make, 1))
    store.dispatch({ type: 'sort', keys: [2, 1, 3] })
    const file = project({ 'a.retrace': store.retrace.export() }).path('a.retrace')
    return verify(file, sorter(make, -1))
  }
  expect(await verdictFor((pairs) => new Map(pairs))).toEqual({ ok: false, id: 1, path: ['rows'] })
  expect(await verdictFor(Object.fromEntries)).toEqual({ ok: true })
})

test('the coupon exercise: record, blame, shrink, write the test, and see it fail when the reducer changes', async ({
  onTestFinished,
}) => {
  const inspector = await startTestInspector()
  const demo = await startDemo(inspector.url)
  onTestFinished(demo.close)
  const shop = await demo.open(await browser.newPage())
  await shop.runCouponExercise()
  await shop.retrace('flush')

  const { path, edit, vitest } = project({
    'is-nan.ts': 'export default (state: any) => Number.isNaN(state.cart.total)',
  })
  cpSync(join(DEMO, 'src'), path('src'), { recursive: true })
  const reducer = ['--reducer', path('src/app/root-reducer.ts')]
  expect((await cliJson('blame', 'cart.total', '--url', inspector.url)).at(-1).type).toBe(
    'cart/couponApplied',
  )
  await cli('export', path('bug.retrace'), '--url', inspector.url)
  expect(await cliJson('verify', path('bug.retrace'), ...reducer)).toEqual({ ok: true })
  await cli(
    'shrink',
    path('bug.retrace'),
    ...reducer,
    '--fails',
    path('is-nan.ts'),
    '--out',
    path('small.retrace'),
  )
  expect(
    (await cliJson('log', '--session', path('small.retrace'))).map(({ type }) => type),
  ).toEqual(['cart/exerciseToggled', 'cart/couponApplied'])

  await cli('test', path('small.retrace'), ...reducer, '--out', path('coupon.test.ts'))
  expect(await vitest()).toMatchObject({ code: 0 })
  edit(`src/${COUPON_FIX[0]}`, COUPON_FIX[1], COUPON_FIX[2])
  expect(await vitest()).toMatchObject({ code: 1, stderr: expect.stringMatching('NaN') })
  expect((await cli('verify', path('small.retrace'), ...reducer)).stdout).toMatch(
    /cart\/couponApplied gives another result[^]*cart\.total\tNaN → 0/,
  )
}, 120_000)
