import type { Rebuilt } from '../../core/recording/records.ts'
import { type Fields, hasOwn, isObject, readField } from '../../core/values/fields.ts'
import { messageOf } from '../../core/values/opaque.ts'
import type { Past } from '../history/app-history.ts'
import { guarded } from '../host.ts'
import type { RetraceOptions } from '../options.ts'
import type { Recorder } from '../recording/recorder.ts'
import { handOver, type Delivery } from './hand-over.ts'
import { type Listeners, MONITOR_SOURCE } from './listeners.ts'
import { Overwriter } from './overwriter.ts'
import type { StateCopier } from './state-copier.ts'
import { stateText } from './state-text.ts'

interface Parts {
  recorder: Recorder
  listeners: Listeners
  copier: StateCopier
  options: RetraceOptions
}

export interface Given {
  /** Whether a listener took the app's own values, and not just the text. */
  isTaken: boolean
  /** If none did: what the text lacks. */
  leftOut: string[]
  rebuilt: Rebuilt | undefined
}

/** Moves a `connect` store to a state of its past, and back to the present. */
export class StateGiver {
  /** The store's newest state as the history has it, or would if it were not paused. */
  present: Partial<Past> = {}
  /** The object that the store last sent. */
  sent: unknown
  private readonly parts: Parts
  private readonly overwriter = new Overwriter()
  /**
   * The store's own state object from before the first jump, and what has replaced it. Stores that
   * share the connection each have theirs, by key.
   */
  private readonly left = new Map<string | undefined, { original: unknown; replacement: unknown }>()
  /** The state that the store was last given, or has last sent. */
  private given: unknown

  constructor(parts: Parts) {
    this.parts = parts
  }

  setPresent(present: Partial<Past>): void {
    this.present = present
    this.given = present.value
    this.left.clear()
    this.overwriter.forget()
  }

  /**
   * Sends a command with a state. Pass `this.present` itself to return the store to the present.
   */
  give(payload: Fields, state: Partial<Past>): Given {
    const { listeners, copier, options } = this.parts
    const isReturn = state === this.present
    const value = this.forStore(isReturn ? this.presentAsItWas() : state.value)
    // A store that is reset has its first state itself.
    const { text, leftOut } =
      payload.type === 'RESET' ? { text: undefined, leftOut: [] } : stateText(value, options)
    let { rebuilt } = state
    let overwritten: object | undefined
    const store: Delivery['store'] = {
      state: this.given,
      merge: (old, next, key) => {
        if (copier.isLive && !isReturn) rebuilt ??= 'mutation'
        return this.merge(old, next, key, isReturn)
      },
      overwrite: (target) => {
        overwritten = target
        if (this.isCopiedStore(target)) this.overwrite(target, state)
        else assignAndPrune(target, value as object, this.given)
      },
    }

    let isTaken = false
    const calls = listeners.calls('DISPATCH', payload, text)
    for (const [told, call] of calls.entries()) {
      try {
        isTaken = handOver({ value, text, store }, call) || isTaken
      } catch (cause) {
        guarded(() => this.takeBack(payload, told, value), 'undoing the jump')
        throw new Error(`The store did not take the state: ${messageOf(cause)}`, { cause })
      }
    }
    this.given = value
    if (overwritten) removeMessage(overwritten)
    return { isTaken, leftOut: isTaken ? [] : leftOut, rebuilt }
  }

  /** A store that changes its objects in place must not get those of the history. */
  private forStore(state: unknown): unknown {
    const { copier, recorder } = this.parts
    return copier.isLive ? recorder.past.viewAt(Infinity, { purpose: 'reducer' }).of(state) : state
  }

  /** A store that changes its objects in place may have written the past into them. */
  private presentAsItWas(): unknown {
    const { value, version = Infinity } = this.present
    return this.parts.recorder.past.restore({ value, version }).value
  }

  private merge(old: unknown, next: unknown, key: string | undefined, isReturn: boolean): unknown {
    const { left, given } = this
    const before = left.get(key)
    const isUntouched = !!before && before.replacement === old
    left.delete(key)
    if (isReturn && isUntouched) return before.original

    // What the store has never reported stays.
    const reported = Object(key === undefined ? given : (given as Fields | undefined)?.[key])
    const kept = Object.entries(Object(old)).filter(
      ([name]) => !hasOwn(reported, name) && !hasOwn(Object(next), name),
    )
    const replacement = kept.length > 0 ? { ...Object.fromEntries(kept), ...Object(next) } : next
    if (!isReturn) left.set(key, { original: isUntouched ? before.original : old, replacement })
    return replacement
  }

  /** Whether the history holds copies of this object's parts. */
  private isCopiedStore(target: object): boolean {
    const { copier } = this.parts
    if (!copier.isLive) return copier.mode === 'collections'
    const isShared = ([key, field]: [string, unknown]): boolean =>
      isObject(field) && readField(target, key) === field
    return target === this.sent || Object.entries(Object(this.sent)).some(isShared)
  }

  private overwrite(target: object, state: Partial<Past>): void {
    const { present, overwriter } = this
    const { copier } = this.parts
    if (state === present) overwriter.returnToPresent()
    else {
      const hasOnlyCopies = !!(state.rebuilt ?? present.rebuilt)
      const isCopy = hasOnlyCopies ? () => true : copier.isCopy
      overwriter.show(target, { past: state.value as object, present: present.value, isCopy })
    }
    // Valtio does not report the first change after a jump, taking it to be the jump itself. If the
    // jump changed nothing, an action of the app would be lost; so a harmless change is made.
    if (copier.mode !== 'collections') return
    const mark = Symbol('jump')
    Reflect.set(target, mark, true)
    Reflect.deleteProperty(target, mark)
  }

  /** Moves the first stores of a shared connection back, after a later one has failed to move. */
  private takeBack(payload: Fields, count: number, state: unknown): void {
    const { listeners, options } = this.parts
    const value = this.given
    const { text } = stateText(value, options)
    const store = { state, merge: (_: unknown, next: unknown) => next, overwrite() {} }
    const calls = listeners.calls('DISPATCH', { ...payload, type: 'JUMP_TO_ACTION' }, text)
    for (const call of calls.slice(0, count)) handOver({ value, text, store }, call)
  }
}

/** Assigns a state, and removes the keys that only the one before it had. */
function assignAndPrune(target: object, state: object, before: unknown): void {
  for (const key of Object.keys(Object(before)))
    if (!hasOwn(state, key)) Reflect.deleteProperty(target, key)
  for (const [key, field] of Object.entries(state)) Reflect.set(target, key, field)
}

/** Valtio leaves the monitor's message in the store, under a symbol. */
function removeMessage(target: object): void {
  for (const key of Object.getOwnPropertySymbols(target))
    if (Reflect.get(target, key)?.source === MONITOR_SOURCE) Reflect.deleteProperty(target, key)
}
