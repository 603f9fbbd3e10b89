import fc from 'fast-check'
import { legacy_createStore as createStore } from 'redux'
import { expect, test, vi } from 'vitest'
import { retrace } from '../../../agent/index.ts'
import { stepsOf } from '../../../core/recording/format.ts'
import { parseRecording } from '../../../core/recording/recording.ts'
import { seeded } from '../../support/arbitraries.ts'
import { cloneGraph, graphOf } from '../../support/graph.ts'
import { startCuttingProxy } from '../../support/cutting-proxy.ts'
import { captureWarnings, idsOf, startRig } from '../../support/stores.ts'
import { NaiveStore } from './naive-store.ts'
import { mutations, payloadOf, reducerOf, updates } from './reducers.ts'

// `MODEL_RUNS=10000 MODEL_SEED=1 npm test -- travel-model` is the long run.
const numRuns = Number(process.env.MODEL_RUNS ?? 100)
const seed = Number(process.env.MODEL_SEED ?? seeded.seed)
const LANES = 20

const operations = [
  ...[
    'jump',
    'jump',
    'toLatest',
    'continue',
    'skip',
    'skip',
    'reorder',
    'replay',
    'replay',
    'sweep',
  ],
  ...[
    'commit',
    'revert',
    'reset',
    'pause',
    'lock',
    'edit',
    'replaceReducer',
    'import',
    'reconnect',
  ],
]

/** Does one step to both the store and the model. */
async function perform({ store, model, command, proxy }, name: string, n: number) {
  if (['skip', 'reorder', 'replay', 'sweep', 'import'].includes(name)) {
    // This may fold entries, so the ids are taken after it.
    store.retrace.pause(false)
    store.retrace.pause(model.isPaused)
    model.settlePause()
    model.follow()
  }
  const { entries } = model
  const entry = entries[n % entries.length]
  const other = entries[(n * 7) % (entries.length + 1)]
  const rearrange = (change: () => void, result) => {
    if (!model.allows(result)) return expect(change).toThrow('continues from entry')
    change()
    model.rearrange(result)
  }
  switch (name) {
    case 'jump':
      store.retrace.jump(entry?.id ?? 0)
      return model.jump(entry?.id ?? model.baseId)
    case 'toLatest':
      store.retrace.toLatest()
      return model.jump(null)
    case 'continue':
      store.retrace.continueFromHere()
      return model.continueFromHere()
    case 'skip':
      if (!entry) return
      return rearrange(
        () => store.retrace.skip(entry.id, !entry.skipped),
        entries.map((it) => (it === entry ? { ...it, skipped: !it.skipped } : it)),
      )
    case 'reorder': {
      if (!entry || entry === other) return
      const rest = entries.filter((it) => it !== entry)
      return rearrange(
        () => store.retrace.reorder(entry.id, other?.id ?? null),
        rest.toSpliced(other ? rest.indexOf(other) : rest.length, 0, entry),
      )
    }
    case 'replay':
      store.retrace.replay()
      return model.rearrange(entries, 0)
    case 'sweep':
      store.retrace.sweep()
      return model.sweep()
    case 'commit':
      store.retrace.commit()
      return model.restart(model.shown)
    case 'revert':
      store.retrace.revert()
      return model.restart(model.committed)
    case 'reset':
      store.retrace.reset()
      return model.reset()
    case 'pause':
      store.retrace.pause((model.isPaused = n % 2 === 0))
      return model.isPaused || model.settlePause()
    case 'lock':
      return store.retrace.lock((model.isLocked = n % 4 === 0))
    case 'edit':
      await command({ type: 'edit', path: ['total'], value: String(n) })
      return model.edit(n)
    case 'replaceReducer':
      return store.replaceReducer((model.reducer = reducerOf(n % 3)))
    case 'import':
      return checkImport(store, model)
    case 'reconnect':
      return proxy.cut()
    default: {
      const action = { type: name, n, payload: payloadOf(name, n) }
      model.dispatch(cloneGraph(action))
      if (name === 'fail' && !model.isLocked)
        expect(() => store.dispatch(action)).toThrow('no such')
      else store.dispatch(action)
    }
  }
}

/** Another store that imports the export has every state, and its reducer carries on from there. */
function checkImport(store, model) {
  const copy: any = createStore(model.reducer, retrace({ url: false }))
  copy.retrace.import(store.retrace.export())
  for (const { id, state } of model.entries)
    expect(recorded(copy.retrace.stateAt(id))).toBe(modelled(state).recorded)
  copy.retrace.toLatest()
  copy.dispatch({ type: 'removeSelected' })
  const expected = model.reducer(cloneGraph(model.newest), { type: 'removeSelected' })
  expect(recorded(copy.getState())).toBe(recorded(expected))
  copy.retrace.close()
}

const recorded = (state: unknown) => graphOf(state, { asRecorded: true })

const graphs = new WeakMap()

/** The model never changes a state, so each is described once. */
function modelled(state: object) {
  if (!graphs.has(state)) graphs.set(state, { own: graphOf(state), recorded: recorded(state) })
  return graphs.get(state)
}

function checkApp(store, model) {
  expect(idsOf(store)).toEqual(model.entries.map(({ id }) => id))
  expect(graphOf(store.getState())).toBe(modelled(model.shown).own)
  expect(graphOf(store.retrace.stateAt(0))).toBe(modelled(model.base).own)
  for (const { id, state } of model.entries)
    expect(graphOf(store.retrace.stateAt(id)), `entry ${id}`).toBe(modelled(state).own)
}

/** Both ways of reading a history: by seeking, backwards, and by stepping from the base. */
function checkRecording({ history }, model) {
  const ids = history.entries.map(({ id }) => id)
  expect(new Set(ids).size).toBe(ids.length)
  expect(ids.slice(ids.length - model.entries.length)).toEqual(model.entries.map(({ id }) => id))
  const stepped = new Map([...stepsOf(history)].map(({ entry, state }) => [entry.id, state]))
  for (const { id, state } of model.entries.toReversed()) {
    expect(recorded(history.stateAt(history.positionOf(id))), `entry ${id}`).toBe(
      modelled(state).recorded,
    )
    expect(recorded(stepped.get(id)), `entry ${id}`).toBe(modelled(state).recorded)
  }
  expect(recorded(history.stateAt(history.positionOf(model.baseId)))).toBe(
    modelled(model.base).recorded,
  )
}

const budgets = [{}, { maxAge: 5 }, { maxMegabytes: 0.03 }, { maxMegabytes: 0.1 }]

async function checkSequences(types: string[], seed: number, numRuns: number) {
  const { inspector, viewer } = await startRig()
  const proxy = await startCuttingProxy(inspector.port)
  const name = fc.oneof(
    { weight: 3, arbitrary: fc.constantFrom(...types) },
    { weight: 2, arbitrary: fc.constantFrom(...operations) },
  )
  const steps = fc.array(fc.tuple(name, fc.nat(40)), { maxLength: 40, size: 'max' })

  const law = fc.asyncProperty(fc.constantFrom(...budgets), steps, async (budget, sequence) => {
    const store: any = createStore(reducerOf(0), retrace({ url: proxy.url, latency: 0, ...budget }))
    const { session } = parseRecording(store.retrace.export()).header
    const model = Object.assign(new NaiveStore(reducerOf(0)), {
      follow: () => model.foldUntil(idsOf(store).length, 'maxAge' in budget),
    })
    const command = async (message) => {
      await store.retrace.flush()
      // The server learns of a cut a moment later. A command sent until then reaches no app.
      const isDone = () =>
        viewer.command(session, message).then(
          () => true,
          (error) =>
            /is not connected|disconnected before/.test(error.message)
              ? false
              : Promise.reject(error),
        )
      await vi.waitUntil(isDone, { interval: 2, timeout: 20_000 })
    }
    try {
      for (const [step, n] of sequence) {
        await perform({ store, model, command, proxy }, step, n)
        model.follow()
        expect(graphOf(store.getState()), step).toBe(modelled(model.shown).own)
        // Reading the past rebuilds states, and must not be what keeps the history right.
        if (n % 5 === 0) checkApp(store, model)
      }
      checkApp(store, model)
      checkRecording(parseRecording(store.retrace.export()), model)
      await store.retrace.flush()
      checkRecording(await viewer.load(session), model)
    } finally {
      viewer.unwatch(session)
      store.retrace.close()
    }
  })
  await fc.assert(law, { seed, numRuns })
}

test.each([
  ['pure reducers', Object.keys(updates)],
  [
    'reducers that mutate',
    [...Object.keys(updates), ...Object.keys(mutations), ...Object.keys(mutations)],
  ],
])(
  'with %s, app, server and export have the states of a naive model at every entry',
  { timeout: Math.max(120_000, numRuns * 1000) },
  async (_, types) => {
    const warnings = captureWarnings()
    // A sequence mostly waits for its sockets, so several run at once.
    const lanes = Array.from({ length: LANES }, (_, lane) => seed * LANES + lane)
    await Promise.all(lanes.map((seed) => checkSequences(types, seed, numRuns / LANES)))
    expect(warnings.filter((text) => !text.includes('keeps breaking'))).toEqual([])
  },
)
