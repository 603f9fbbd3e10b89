import * as toolkit2 from '@reduxjs/toolkit'
import * as query2 from '@reduxjs/toolkit/query'
import * as toolkit1 from 'toolkit1'
import * as query1 from 'toolkit1/dist/query/index.js'
import { describe, expect, onTestFinished, test, vi } from 'vitest'
import { retrace } from '../../../agent/index.ts'
import { collect } from '../../../core/query/collector.ts'
import { durationOf, Requests } from '../../../core/query/requests.ts'
import { exported } from '../../support/stores.ts'

const requestsOf = ({ history }) => collect(history, new Requests(history)).all

/** A real API whose requests wait until the test answers them. */
function startApp(toolkit, query, options = {}) {
  const waiting = new Map<string, (result: object) => void>()
  const fetched: string[] = []
  const api = query.createApi({
    ...options,
    tagTypes: ['Post'],
    baseQuery: (url) => new Promise((resolve) => fetched.push(url) && waiting.set(url, resolve)),
    endpoints: (build) => ({
      getPost: build.query({
        query: (id) => `get ${id}`,
        providesTags: (_, __, id) => [{ type: 'Post', id }],
      }),
      editPost: build.mutation({
        query: (id) => `edit ${id}`,
        invalidatesTags: (_, __, id) => [{ type: 'Post', id }],
      }),
    }),
  })
  const store = toolkit.configureStore({
    reducer: { [api.reducerPath]: api.reducer },
    middleware: (getDefault) => getDefault().concat(api.middleware),
    enhancers: (defaults) => [
      retrace({ url: false }),
      ...(typeof defaults === 'function' ? defaults() : defaults),
    ],
    devTools: false,
  })
  onTestFinished(() => store.retrace.close())
  const answer = async (url: string, result: object = { data: url }) => {
    const resolve = await vi.waitUntil(() => waiting.get(url), { timeout: 20_000, interval: 1 })
    waiting.delete(url)
    resolve(result)
  }
  const get = (id, options?) => store.dispatch(api.endpoints.getPost.initiate(id, options))
  const edit = (id, options?) => store.dispatch(api.endpoints.editPost.initiate(id, options))
  const settle = (request, url: string, result?) => answer(url, result).then(() => request)
  return {
    api,
    store,
    get,
    edit,
    answer,
    settle,
    load: async (id) => {
      const subscription = get(id)
      await settle(subscription, `get ${id}`)
      return { subscription }
    },
    /** How often RTK Query really fetched that. */
    fetches: (url: string) => fetched.filter((it) => it === url).length,
    requests: () => requestsOf(exported(store)),
    invalidated: () => requestsOf(exported(store)).flatMap((it) => it.invalidated ?? []),
  }
}

const only = (...keys: string[]) => ({ keys, isShared: false })

describe.each([
  ['2', toolkit2, query2, {}],
  ['2, invalidating at once,', toolkit2, query2, { invalidationBehavior: 'immediately' }],
  ['1.9', toolkit1, query1, {}],
])('Redux Toolkit %s', (_, toolkit, query, options) => {
  const start = () => startApp(toolkit, query, options)

  test('has no race between queries or mutations with other arguments', async () => {
    const app = start()
    const [first, second, third, fourth] = [app.get(1), app.get(2), app.edit(3), app.edit(4)]
    await app.settle(fourth, 'edit 4')
    await app.settle(third, 'edit 3')
    await app.settle(second, 'get 2')
    await app.settle(first, 'get 1')
    expect(app.requests().map(({ outcome, isStale }) => [outcome, isStale])).toEqual(
      Array(4).fill(['fulfilled', false]),
    )
  })

  test('has one between mutations that share a cache key', async () => {
    const app = start()
    const [first, second] = [1, 2].map((id) => app.edit(id, { fixedCacheKey: 'save' }))
    await app.settle(second, 'edit 2')
    await app.settle(first, 'edit 1')
    expect(app.store.getState().api.mutations.save.data).toBe('edit 2')
    expect(app.requests().map(({ isStale }) => isStale)).toEqual([true, false])
  })

  test('refetches what is in use and drops the rest, also when the server refuses', async () => {
    const app = start()
    await app.load(1)
    ;(await app.load(2)).subscription.unsubscribe()
    await app.load(3)
    await app.settle(app.edit(2), 'edit 2')
    await app.settle(app.edit(1), 'edit 1', { error: { status: 409 } })
    await app.answer('get 1')
    expect(Object.keys(app.store.getState().api.queries)).toEqual(['getPost(1)', 'getPost(3)'])
    expect(app.invalidated()).toEqual([only('getPost(2)'), only('getPost(1)')])
  })

  test('invalidates all the same when a subscriber dispatches first', async () => {
    const app = start()
    await app.load(1)
    const stop = app.store.subscribe(() => {
      const mutations = Object.values<any>(app.store.getState().api.mutations)
      if (mutations[0]?.status !== 'fulfilled') return
      stop()
      app.store.dispatch({ type: 'toast/shown' })
    })
    await app.settle(app.edit(1), 'edit 1')
    await app.answer('get 1')
    expect(app.invalidated()).toEqual([only('getPost(1)')])
  })

  test("does not put the app's own invalidation on a mutation", async () => {
    const app = start()
    await app.load(1)
    await app.settle(app.edit(9), 'edit 9')
    app.store.dispatch(app.api.util.invalidateTags(['Post']))
    await app.answer('get 1')
    expect(app.invalidated()).toEqual([only()])
  })
})

describe('Redux Toolkit 2', () => {
  const start = (options = {}) => startApp(toolkit2, query2, options)

  test('does not invalidate by an upsert or a refetch after a mutation', async () => {
    const app = start()
    const { subscription } = await app.load(1)
    await app.settle(app.edit(9), 'edit 9')
    await app.store.dispatch(app.api.util.upsertQueryData('getPost', 9, 'new'))
    await app.settle(subscription.refetch(), 'get 1')
    expect([app.fetches('get 9'), app.invalidated()]).toEqual([0, [only()]])
  })

  test("delays an invalidation past the app's actions, until no request is pending", async () => {
    const app = start()
    await app.load(1)
    const slow = app.get(2)
    await app.settle(app.edit(1), 'edit 1')
    app.store.dispatch({ type: 'toast/shown' })
    expect([app.fetches('get 1'), app.invalidated()]).toEqual([1, [only()]])
    await app.settle(slow, 'get 2')
    await app.answer('get 1')
    expect([app.fetches('get 1'), app.invalidated()]).toEqual([2, [only('getPost(1)')]])
  })

  test.each([
    ['delayed', Array(2).fill({ keys: ['getPost(1)', 'getPost(2)'], isShared: true })],
    ['immediately', [only('getPost(1)'), only('getPost(2)')]],
  ])('tells two mutations apart only if it can (%s)', async (invalidationBehavior, expected) => {
    const app = start({ invalidationBehavior })
    await app.load(1)
    await app.load(2)
    const [first, second] = [app.edit(1), app.edit(2)]
    await app.settle(first, 'edit 1')
    await app.settle(second, 'edit 2')
    await app.answer('get 2')
    expect(app.invalidated()).toEqual(expected)
  })

  test('refetches a query that was under way once it ends', async () => {
    const app = start({ invalidationBehavior: 'immediately' })
    const running = app.get(1)
    await app.settle(app.edit(1), 'edit 1')
    await app.settle(running, 'get 1')
    await app.answer('get 1')
    expect([app.fetches('get 1'), app.invalidated()]).toEqual([2, [only('getPost(1)')]])
  })

  test('gives no duration for a request that was never sent', async () => {
    const app = start()
    await app.load(1)
    const options = { condition: () => false, dispatchConditionRejection: true }
    await app.store.dispatch(toolkit2.createAsyncThunk('never', () => {}, options)())
    expect(app.requests().map((it) => [it.outcome, typeof durationOf(it)])).toEqual([
      ['fulfilled', 'number'],
      ['skipped', 'undefined'],
    ])
  })
})
