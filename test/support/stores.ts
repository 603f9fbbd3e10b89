import { legacy_createStore as createStore } from 'redux'
import { onTestFinished, vi } from 'vitest'
import { retrace, type RetraceOptions } from '../../agent/index.ts'
import { parseRecording } from '../../core/recording/recording.ts'
import { encode } from '../../core/values/encode.ts'
import { startTestInspector } from './inspector.ts'

/** The order of its actions matters, and `boom` throws. */
export function calculator(state = { n: 0 }, action: any) {
  if (action.type === 'boom') throw new Error('no such sum')
  if (action.type === 'add') return { n: state.n + action.by }
  return action.type === 'times' ? { n: state.n * action.by } : state
}

export const add = (by: number) => ({ type: 'add', by })
export const times = (by: number) => ({ type: 'times', by })

/** Its state is whatever `set` last gave it. */
export const holder = (state: any = {}, action: any) =>
  action.type === 'set' ? action.to(state) : state
export const set = (to: (state: any) => unknown) => ({ type: 'set', to })

/** A recorded store that ends with the test. It connects only if it is given a `url`. */
export function storeOf(
  reducer: any = calculator,
  options: RetraceOptions = {},
  preloaded?: unknown,
): any {
  const store = createStore(reducer, preloaded, retrace({ url: false, ...options }))
  onTestFinished(() => store.retrace.close())
  return store
}

export const exported = (store: any) => parseRecording(store.retrace.export())

export const lastEntry = (store: any): any => exported(store).history.entries.at(-1)

/** Dispatches an action, and gives the length of what that adds to the recording. */
export function bytesOf(store: any, action: object): number {
  const { length } = store.retrace.export()
  store.dispatch(action)
  return store.retrace.export().length - length
}

export const idsOf = (store: any): number[] => store.retrace.history().entries.map(({ id }) => id)

/** A server, a viewer, and the means to control the first app that connects to it. */
export async function startRig() {
  const inspector = await startTestInspector()
  const viewer = await inspector.viewer()
  const session = () =>
    vi.waitUntil(() => viewer.sessions.findLast(({ live }) => live)?.id, {
      timeout: 20_000,
      interval: 10,
    })
  const command = async (message) => viewer.command(await session(), message)
  return {
    inspector,
    viewer,
    url: inspector.agentUrl,
    session,
    command,
    recording: async () => viewer.load(await session()),
    jump: async (id: number | null) => viewer.jump(await session(), id),
    dispatch: (action: object) => command({ type: 'dispatch', action: encode(action) }),
    skip: (id: number, skipped = true) => command({ type: 'skip', ids: [id], skipped }),
  }
}

export function captureWarnings(): string[] {
  const warnings: string[] = []
  const spy = vi.spyOn(console, 'warn').mockImplementation((text) => void warnings.push(text))
  onTestFinished(() => spy.mockRestore())
  return warnings
}
