import { autorun, configure, observable, runInAction } from 'mobx'
import { applyMiddleware, legacy_createStore as createStore } from 'redux'
import { expect, onTestFinished, test } from 'vitest'
import { connect, retrace, retraceMiddleware } from '../../../agent/index.ts'
import { captureWarnings } from '../../support/stores.ts'

configure({ observableRequiresReaction: true })

const options = { url: false, selectors: { name: (state) => state.user.name } } as const
const reducer = (state, { payload }) => ({ ...state, payload })
const throughRedux = (enhancer) => (user) => createStore(reducer, { user }, enhancer).dispatch

test.each<[string, (user: object) => (action: any) => unknown]>([
  ['the enhancer', throughRedux(retrace(options))],
  ['the middleware', throughRedux(applyMiddleware(retraceMiddleware(options)))],
  ['connect', (user) => (action) => connect(options).send(action, { user })],
])(
  'with %s, a reaction that dispatches does not come to depend on what Retrace reads',
  (_, makeDispatch) => {
    const warnings = captureWarnings()
    const user = observable({ name: 'a', tags: ['x'], seen: new Map([['k', 1]]) })
    const draft = observable({ text: '' })
    const dispatch = makeDispatch(user)
    let runs = 0
    onTestFinished(autorun(() => (runs++, dispatch({ type: 'seen', payload: draft }))))
    runInAction(() => (user.name = 'b'))
    runInAction(() => user.tags.push('y'))
    runInAction(() => user.seen.set('k', 2))
    runInAction(() => (draft.text = 'hello'))
    expect([runs, warnings]).toEqual([1, []])
  },
)
