import type { Rebuilt } from '../../core/recording/records.ts'
import type { Fields } from '../../core/values/fields.ts'
import { messageOf } from '../../core/values/opaque.ts'
import type { Past } from '../history/app-history.ts'
import { guarded } from '../host.ts'
import type { RetraceOptions } from '../options.ts'
import type { Recorder } from '../recording/recorder.ts'
import { handOver, type Parcel } from './hand-over.ts'
import type { Listeners } from './listeners.ts'
import { Overwriter } from './overwriter.ts'
import type { StateCopier } from './state-copier.ts'
import { stateText } from './state-text.ts'

interface Connection {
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

/** Gives a store states of its past, and then the present that it had left. */
export class StateGiver {
  /** The store's newest state as the history has it, or would if it were not paused. */
  present: Partial<Past> = {}
  private readonly connection: Connection
  private readonly overwriter = new Overwriter()
  /** What the store, or each that shares the connection, really had as it left the present. */
  private readonly left = new Map<string | undefined, unknown>()
  private given: unknown

  constructor(connection: Connection) {
    this.connection = connection
  }

  setPresent(present: Partial<Past>): void {
    this.present = present
    this.given = present.value
    this.left.clear()
    this.overwriter.forget()
  }

  /** Sends a command with a state. `present` returns the store to that. */
  give(payload: Fields, state: Partial<Past>): Given {
    const { listeners, copier, options } = this.connection
    const isReturn = state === this.present
    const value = isReturn ? this.leftState() : this.forStore(state.value)
    // A store that is reset has its first state itself.
    const { text, leftOut } =
      payload.type === 'RESET' ? { text: undefined, leftOut: [] } : stateText(value, options)
    let { rebuilt } = state
    let overwritten: object | undefined
    const store: Parcel['store'] = {
      state: this.given,
      onReplace: (old, key) => {
        if (!this.left.has(key)) this.left.set(key, old)
        if (copier.isLive && !isReturn) rebuilt ??= 'mutation'
      },
      overwrite: (target) => {
        overwritten = target
        this.overwrite(target, state)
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
    const { copier, recorder } = this.connection
    return copier.isLive ? recorder.viewAt(Infinity, { purpose: 'reducer' }).of(state) : state
  }

  private leftState(): unknown {
    const { left } = this
    if (left.has(undefined)) return left.get(undefined)
    // A store that changes its objects in place may have written the past into them.
    const { value, version = Infinity } = this.present
    const state = this.forStore(this.connection.recorder.restore({ value, version }).value)
    return left.size > 0 ? { ...(state as Fields), ...Object.fromEntries(left) } : state
  }

  private overwrite(target: object, state: Partial<Past>): void {
    const { present, overwriter } = this
    const { copier } = this.connection
    if (state === present) overwriter.returnToPresent()
    else {
      const hasOnlyCopies = !!(state.rebuilt ?? present.rebuilt)
      const isCopy = hasOnlyCopies ? () => true : copier.isCopy
      overwriter.show(target, { past: state.value as object, present: present.value, isCopy })
    }
    // Valtio takes the next change for the jump's. Had the jump made none, that would be the app's.
    if (copier.mode !== 'collections') return
    const mark = Symbol('jump')
    Reflect.set(target, mark, true)
    Reflect.deleteProperty(target, mark)
  }

  /** Moves the first stores of a shared connection back, after a later one has failed to move. */
  private takeBack(payload: Fields, count: number, state: unknown): void {
    const { listeners, options } = this.connection
    const value = this.given
    const { text } = stateText(value, options)
    const store = { state, onReplace() {}, overwrite() {} }
    const calls = listeners.calls('DISPATCH', { ...payload, type: 'JUMP_TO_ACTION' }, text)
    for (const call of calls.slice(0, count)) handOver({ value, text, store }, call)
  }
}

/** Valtio leaves the monitor's message in the store, under a symbol. */
function removeMessage(target: object): void {
  for (const key of Object.getOwnPropertySymbols(target))
    if (Reflect.get(target, key)?.source === '@devtools-extension')
      Reflect.deleteProperty(target, key)
}
