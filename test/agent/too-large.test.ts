import { expect, test } from 'vitest'
import { preview } from '../../core/text/preview.ts'
import { startTestInspector } from '../support/inspector.ts'
import { startScript } from '../support/processes.ts'

// At the real limit, in a process of its own with a cap on its memory.

async function record(actions: string, preloaded = '{}') {
  const inspector = await startTestInspector()
  const app = startScript(
    `import { legacy_createStore as createStore } from 'redux'
    import { retrace } from 'redux-retrace'
    const merge = (state = {}, { payload, update }) => ({ ...state, ...(update?.(state) ?? payload) })
    const rowsOf = (count, text) => Array.from({ length: count }, (_, id) => ({ id, text }))
    const [store, other] = Object.entries({ large: ${preloaded}, other: {} }).map(([name, state]) =>
      createStore(merge, state, retrace({ url: '${inspector.agentUrl}', name })))
    const set = (payload) => store.dispatch({ type: 'set', payload })
    const change = (update) => store.dispatch({ type: 'change', update })
    await other.retrace.flush()
    ${actions}
    set({ n: 1 })
    other.dispatch({ type: 'set', payload: { n: 2 } })
    await Promise.all([store.retrace.flush(), other.retrace.flush()])`,
    ['--max-old-space-size=2000'],
  )
  expect(await app.ended).toEqual({ code: 0, stdout: '', stderr: '' })
  const viewer = await inspector.viewer()
  const load = (name: string) => viewer.load(viewer.sessions.find(({ app }) => app === name)!.id)
  expect((await load('other')).history.latest).toEqual({ n: 2 })
  expect(viewer.linkNotices).toEqual([])
  return (await load('large')).history
}

test('many small values past the limit are marked, and the run and the other store carry on', async () => {
  const history = await record(`
    set({ rows: rowsOf(350_000, '語'.repeat(250)), title: 'all' })
    change(({ rows }) => ({ rows: rows.with(3, { id: 3 }), selected: rows[7].id }))
    change(({ rows }) => ({ rows: rows.slice(0, 2).map(({ id }) => ({ id })) }))`)
  expect(history.entries.map((_, index) => preview(history.stateAt(index + 1), 200))).toEqual([
    '{ rows: too large: 271 MB, limit 256 MB, title: "all" }',
    '{ rows: too large: was 271 MB, limit 256 MB, title: "all", selected: 7 }',
    expect.stringMatching(/^\{ rows: \[/),
    expect.stringMatching(/n: 1/),
  ])
  expect(preview(history.entries[0].action.payload, 200)).toMatch('rows: too large: 271 MB')
  expect(history.latest).toEqual({ rows: [{ id: 0 }, { id: 1 }], title: 'all', selected: 7, n: 1 })
})

test('so are those of a first state, also for actions that come before it is written', async () => {
  const history = await record(
    `change(({ rows }) => ({ selected: rows[7].id, last: rows.at(-1) }))`,
    `{ rows: [...rowsOf(350_000, '語'.repeat(250)), { id: 'last' }], title: 'all' }`,
  )
  expect([history.stateAt(0), history.latest].map((state) => preview(state, 200))).toEqual([
    '{ rows: too large: 271 MB, limit 256 MB, title: "all" }',
    expect.stringMatching(/^\{ rows: too large: 271 MB, .* selected: 7, last: .*, n: 1 \}$/),
  ])
  expect(history.latest.last).toEqual({ id: 'last' })
})

test('one text counts by its bytes, not its characters', async () => {
  const history = await record(`set({ text: '語'.repeat(90e6) })`)
  expect(preview(history.latest)).toBe('{ text: too large: 270 MB, limit 180 MB, n: 1 }')
})
