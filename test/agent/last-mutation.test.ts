// A large state is audited in the background, for which a run that ends leaves no time.
import { expect, test } from 'vitest'
import { connect } from '../../agent/index.ts'
import { startTestInspector } from '../support/inspector.ts'
import { startScript } from '../support/processes.ts'
import { savedIn } from '../support/saved.ts'
import { captureWarnings } from '../support/stores.ts'

const waysIn = {
  enhancer: `const store = createStore(reducer, state, retrace({ url }))
    const { flush, close } = store.retrace
    const act = () => store.dispatch({ type: 'mutate' })`,
  middleware: `const middleware = retraceMiddleware({ url })
    const store = createStore(reducer, state, applyMiddleware(middleware))
    const { flush } = middleware
    const act = () => store.dispatch({ type: 'mutate' })`,
  connection: `const { init, send, flush, close } = connect({ url })
    init(state)
    const act = () => send('mutate', reducer(state, { type: 'mutate' }))`,
}

const appScript = (url: string, wayIn: string, end: string) => `
  import { applyMiddleware, legacy_createStore as createStore } from 'redux'
  import { connect, retrace, retraceMiddleware } from 'redux-retrace'
  const url = ${JSON.stringify(url)}
  const state = { rows: Array.from({ length: 5000 }, (_, id) => ({ id, count: 0 })) }
  const reducer = (old, { type }) => (type === 'mutate' ? (old.rows[4000].count++, { ...old }) : old)
  ${waysIn[wayIn]}
  await flush()
  act()
  ${end}`

test.each([
  ['enhancer', 'close()'],
  ['enhancer', ''],
  ['enhancer', 'process.exit()'],
  ['middleware', 'await flush(); process.reallyExit(0)'],
  ['connection', 'await flush(); process.reallyExit(0)'],
  ['connection', 'close()'],
  ['connection', ''],
])('the last mutation is recorded through the %s, though "%s" follows', async (wayIn, end) => {
  const { agentUrl, dir } = await startTestInspector()
  const { ended } = startScript(appScript(agentUrl, wayIn, end))
  expect(await ended).toMatchObject({ code: 0, stderr: '' })
  await expect.poll(() => (savedIn(dir).latest as any).rows[4000].count).toBe(1)
})

test.each(['', 'process.exit()'])(
  'an action from a listener for the exit is recorded, after "%s"',
  async (end) => {
    const { agentUrl, dir } = await startTestInspector()
    const script = appScript(agentUrl, 'enhancer', `process.on('exit', act); ${end}`)
    expect(await startScript(script).ended).toMatchObject({ code: 0, stderr: '' })
    await expect.poll(() => (savedIn(dir).latest as any).rows[4000].count).toBe(2)
  },
)

test('a connection that has sent no state is flushed and closed quietly', async () => {
  const warnings = captureWarnings()
  const connection = connect({ url: false })
  await connection.flush()
  connection.close()
  expect(warnings).toEqual([])
})
