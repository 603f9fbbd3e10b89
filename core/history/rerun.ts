import { applyPatch } from '../patch/draft.ts'
import { nest } from '../patch/patch.ts'
import { lookUp } from '../text/keys.ts'
import { isObject } from '../values/fields.ts'
import { MISSING, type Path, valueAt } from '../values/path.ts'
import { isContainer, isImmutableJs, shapeOf } from '../values/shape.ts'
import type { Action, Entry } from './entry.ts'
import { actionOn } from './held.ts'
import type { History } from './history.ts'

export type Reducer = (state: unknown, action: Action) => unknown

/**
 * Actions that work only once, in the page load that made them. redux-persist's reducer answers
 * its own by reading storage and dispatching again; RTK Query's has the id of one module instance.
 */
const BOUND_TO_LOAD = /^persist\/|\/config\/middlewareRegistered$/

/** Whether an entry's result comes from the reducer when the history is run again. */
export function runsReducer({ role, action }: Pick<Entry, 'role' | 'action'>): boolean {
  return !role && !BOUND_TO_LOAD.test(String(action.type))
}

/** Runs entries through a reducer, in any order, starting from a position of their history. */
export class Rerun {
  /** The result so far. The caller may put an equal state in its place. */
  state: unknown
  private readonly history: History
  private readonly reducer: Reducer
  /** The new results of the entries that some "continue from here" went back to. */
  private readonly revisited = new Map<unknown, { state: unknown } | undefined>()
  private lastId: number

  constructor(history: History, position: number, reducer: Reducer, state: unknown) {
    this.history = history
    this.reducer = reducer
    this.state = state
    this.lastId = history.idAt(position)
    for (const { role, action } of history.entries)
      if (role === 'continue') this.revisited.set(action.from, undefined)
  }

  /** Gives what the reducer threw, if anything; the state then stays as it was. */
  step(entry: Entry): unknown {
    if (this.revisited.has(this.lastId)) this.revisited.set(this.lastId, { state: this.state })
    this.lastId = entry.id
    try {
      if (!entry.skipped) this.state = this.result(entry)
      return undefined
    } catch (error) {
      return error ?? String(error)
    }
  }

  private result(entry: Entry): unknown {
    const { history, state } = this
    const { role, action } = entry
    if (role === 'edit' && Array.isArray(action.path))
      return withValueAt(state, action.path, action.value)
    if (role === 'continue') {
      const result = this.revisited.get(action.from)?.state
      const position = history.positionOf(action.from as number)
      return result ?? history.stateAt(position < 0 ? history.positionOf(entry.id) : position)
    }
    if (runsReducer(entry)) return this.reducer(state, actionOn(state, entry))
    return applyPatch(state, entry.patch, { keepsSymbols: true })
  }
}

/** A copy of the state with one value replaced or added. What was frozen on the way stays so. */
export function withValueAt(state: unknown, path: Path, value: unknown): unknown {
  // A person can name a Map's entry by a key that is no string, but a patch would add a string.
  if (valueAt(state, path) === MISSING && lookUp(state, path) !== MISSING)
    throw new Error(`Cannot edit ${path.join('.')}: its key in the Map is no string or number.`)
  const patch = nest({ op: 'set', value }, path, (depth) => {
    const parent = valueAt(state, path.slice(0, depth))
    if (parent === MISSING)
      throw new Error(
        `Cannot edit ${path.join('.')}: the state has no ${path.slice(0, depth).join('.')}.`,
      )
    const shape = isObject(parent) ? shapeOf(parent) : undefined
    if (!shape || !isContainer(shape) || isImmutableJs(shape))
      throw new Error(`Cannot edit ${path.join('.')}: it is not within plain data.`)
    return shape.kind
  })
  for (let edit = patch, depth = 0; edit.op === 'edit'; edit = edit.children[0]![1])
    edit.isFrozen = Object.isFrozen(valueAt(state, path.slice(0, depth++)))
  return applyPatch(state, patch, { keepsSymbols: true })
}
