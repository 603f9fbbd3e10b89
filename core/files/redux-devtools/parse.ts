import { type Action, type Entry, isActionType } from '../../history/entry.ts'
import type { Step } from '../../recording/format.ts'
import { expect, isCount, isFields } from '../../values/expect.ts'
import type { Fields } from '../../values/fields.ts'
import { messageOf, Opaque } from '../../values/opaque.ts'
import { parseJsan } from './jsan.ts'

/** Stands for the starting state, which the client's allowlist leaves out with the init action. */
export const UNSENT_BASE = new Opaque('unreadable', 'not sent: the allowlist hides @@INIT')

export interface DevToolsHistory {
  /** The store's name, if the file has it. */
  app?: string
  /** Who sent a remote client's report: its option `id`, or else a random one. */
  sender?: string
  /** Undefined if the file has no starting state. */
  base: unknown
  /** Milliseconds since 1970. In a file without times, this and every entry's is `now`. */
  started: number
  /** Without the init action. In a stateless file, each state is `base`. */
  steps: Step[]
  /** The file has actions but no states. */
  stateless: boolean
  /** The id whose state the app showed, or null at the latest state. */
  cursor: number | null
}

/**
 * Reads what `parseJsan` made of any Redux DevTools file: the `payload` envelope, a lifted state,
 * a remote client's report or a list of actions. Undefined if it is none of them; a damaged one throws.
 */
export function readDevTools(file: unknown, now = Date.now()): DevToolsHistory | undefined {
  if (Array.isArray(file)) {
    const hasActions = file.length === 0 || file.some((item) => isFields(item) && 'type' in item)
    return hasActions ? readActions(file, undefined, now) : undefined
  }
  if (!isFields(file)) return undefined
  if ('actionsById' in file || 'stagedActionIds' in file) return readLifted(file, now)
  if (file.type === 'STATE' && textOf(file.payload).includes('"actionsById"')) {
    const lifted = unwrap(file, 'payload')
    expect(isFields(lifted), 'a lifted state in "payload"')
    const sender = typeof file.id === 'number' ? String(file.id) : textOf(file.id)
    return { ...readLifted(lifted, now), app: textOf(file.name) || 'remote', sender }
  }
  const isEnvelope =
    'payload' in file && !('type' in file) && /^\s*\[|"actionsById"/.test(textOf(file.payload))
  if (!isEnvelope && !('payload' in file && 'preloadedState' in file)) return undefined

  const payload = unwrap(file, 'payload')
  if (isFields(payload)) return readLifted(payload, now)
  expect(Array.isArray(payload), 'a list of actions in "payload"')
  return readActions(payload, unwrap(file, 'preloadedState'), now)
}

/** A lifted state: the history as `@redux-devtools/instrument` keeps it. */
export function readLifted(lifted: Fields, now = Date.now()): DevToolsHistory {
  const { actionsById, stagedActionIds: listed, currentStateIndex } = lifted
  const { computedStates: computed = [], skippedActionIds = [] } = lifted
  expect(isFields(actionsById), 'an object in "actionsById"')
  expect(
    Array.isArray(listed) && listed.every(isCount) && new Set(listed).size === listed.length,
    'a list of distinct ids in "stagedActionIds"',
  )
  expect(Array.isArray(skippedActionIds), 'a list of ids in "skippedActionIds"')
  expect(
    Array.isArray(computed) &&
      computed.every(isFields) &&
      [0, listed.length].includes(computed.length),
    `${listed.length} states in "computedStates", one for each of "stagedActionIds"`,
  )
  const stateless = computed.length === 0 && listed.length > 0
  // `committedState` is no substitute for a hidden init action: no state sanitizer has seen it.
  const hasInit = listed[0] === 0 || isInit(actionsById[listed[0]!])
  const ids = hasInit ? listed : [0, ...listed]
  const states: Fields[] = hasInit || stateless ? computed : [{ state: UNSENT_BASE }, ...computed]
  const base = stateless ? lifted.committedState : states[0]!.state
  const skipped = new Set(skippedActionIds)
  const started = timeOf(actionsById[ids[0]!]) ?? timeOf(actionsById[ids[1]!]) ?? now

  let time = started
  const steps = ids.slice(1).map((id, index): Step => {
    const wrapper = actionsById[id]
    expect(id > 0 && isFields(wrapper), `action ${id} in "actionsById"`)
    const { state, error } = states[index + 1] ?? { state: base }
    time = timeOf(wrapper) ?? time
    const entry: Entry = { id, time, action: toAction(wrapper.action, id) }
    if (timeOf(wrapper) === undefined) entry.untimed = true
    if (skipped.has(id)) entry.skipped = true
    if (error) entry.error = error
    if (typeof wrapper.stack === 'string') entry.stack = wrapper.stack
    if (entry.action.type === '@@PAUSED') entry.role = 'pause'
    return { entry, state }
  })
  const isInPast = isCount(currentStateIndex) && currentStateIndex < steps.length
  const cursor = isInPast ? (steps[currentStateIndex - 1]?.entry.id ?? 0) : null
  return { base, started, steps, stateless, cursor }
}

function readActions(actions: unknown[], base: unknown, now: number): DevToolsHistory {
  const steps = actions.map((action, index) => ({
    entry: { id: index + 1, time: now, untimed: true, action: toAction(action, index + 1) },
    state: base,
  }))
  return { base, started: now, steps, stateless: true, cursor: null }
}

/** Stores that use `connect()` send bare strings, and before Redux 5 a type could be anything. */
export function toAction(action: unknown, id: number): Action {
  if (typeof action === 'string') return { type: action }
  expect(isFields(action) && action.type != null, `action ${id} to be an object with a "type"`)
  const { type } = action
  if (isActionType(type)) return action as Action
  return { ...action, type: typeof type === 'object' ? 'anonymous' : String(type) }
}

/** The envelope's fields are jsan text of their own. */
function unwrap(envelope: Fields, key: string): unknown {
  const value = envelope[key]
  try {
    return typeof value === 'string' ? parseJsan(value) : value
  } catch (error) {
    throw new Error(`expected JSON text in "${key}" (${messageOf(error)})`, { cause: error })
  }
}

function isInit(wrapper: unknown): boolean {
  return isFields(wrapper) && isFields(wrapper.action) && wrapper.action.type === '@@INIT'
}

function textOf(value: unknown): string {
  return typeof value === 'string' ? value : ''
}

export function timeOf(wrapper: unknown): number | undefined {
  const time = isFields(wrapper) && wrapper.timestamp
  return typeof time === 'number' && Math.abs(time) < 8e15 ? time : undefined
}
