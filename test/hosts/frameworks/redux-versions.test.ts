import { retrace } from 'redux-retrace'
import { createStore } from 'redux4'
import { configureStore } from 'toolkit1'
import { onTestFinished, test, vi } from 'vitest'
import { useBrowser } from '../../support/browser.ts'
import { InspectorPage } from '../../support/inspector-page.ts'
import { startTestInspector } from '../../support/inspector.ts'
import reducer from '../apps/shared/reducer.js'
import { runMainJob } from '../support/main-job.ts'

const browser = useBrowser()

test.each([
  ['Redux 4', (url) => createStore(reducer, retrace({ url }))],
  [
    'Redux Toolkit 1.9',
    (url) => configureStore({ reducer, enhancers: (all) => [retrace({ url }), ...all] }),
  ],
])('the main job on %s', async (_name, makeStore) => {
  const inspector = await startTestInspector()
  const store = makeStore(inspector.agentUrl)
  onTestFinished(() => {
    store.retrace.close()
    vi.unstubAllGlobals()
  })
  await runMainJob(await InspectorPage.open(await browser.newPage(), inspector.url), {
    add: () => store.dispatch({ type: 'counter/added', payload: 1 }),
    count: () => store.getState().count,
    editReducer: () => vi.stubGlobal('factor', 10),
  })
})
