import { printableLines } from '../core/text/escape.ts'
import { messageOf } from '../core/values/opaque.ts'
import { hasTestFileEnded, requireUnderJest } from './test-runner.ts'
import { outsideZone } from './zone.ts'

// What the agent takes from its host, which may be a page, a worker, Node or React Native.

export type Timer = ReturnType<typeof setTimeout>

type Timers = Pick<typeof globalThis, 'setTimeout' | 'clearTimeout' | 'performance' | 'Date'>

/** The fake timers of Jest, Vitest and Sinon keep the real ones on their clock. */
function real<Name extends keyof Timers>(name: Name): Timers[Name] {
  const { clock } = (globalThis.setTimeout ?? {}) as { clock?: Record<string, Timers[Name]> }
  return clock?.[`_${name}`] ?? globalThis[name]
}

// Taken now, so that the app's fake timers neither stall the agent nor find its timers.
const nodeTimers = requireUnderJest<Timers>('node:timers')
const start = nodeTimers?.setTimeout ?? real('setTimeout')
const stop = nodeTimers?.clearTimeout ?? real('clearTimeout')
const clock = real('performance') ?? Date
const PortPair = 'location' in globalThis ? globalThis.MessageChannel : undefined

export const isPage = (): boolean => typeof document !== 'undefined'

export const isHidden = (): boolean => isPage() && document.visibilityState === 'hidden'

export const now = (): number => clock.now()

/** Milliseconds since 1970, whatever a test has made of `Date.now`. */
export const timestamp: () => number = real('Date').now

/**
 * A timer outside the app's zone that keeps no process alive, unless it is told to. In a hidden tab
 * it may be a second or a minute late; see `soon`.
 */
export function startTimer(run: () => void, milliseconds: number, keepsAlive = false): Timer {
  const timer = outsideZone(() => start(() => guarded(run), milliseconds))
  if (!keepsAlive) timer.unref?.()
  return timer
}

/**
 * As `startTimer`, but the work is dropped once a Jest test file has ended, so it cannot repeat.
 */
export function later(run: () => void, milliseconds = 0, keepsAlive = false): Timer {
  return startTimer(() => hasTestFileEnded() || run(), milliseconds, keepsAlive)
}

export function cancel(timer: Timer | undefined): void {
  if (timer !== undefined) stop(timer)
}

/** Runs in the next task, after the app has had its turn. Browsers do not throttle messages. */
export function soon(run: () => void): void {
  if (!PortPair) return void startTimer(run, 0)
  outsideZone(() => {
    const { port1, port2 } = new PortPair()
    port1.onmessage = () => {
      port1.close()
      guarded(run)
    }
    port2.postMessage(undefined)
  })
}

export function weakly<T extends object>(target: T): { deref(): T | undefined } {
  return typeof WeakRef === 'undefined' ? { deref: () => target } : new WeakRef(target)
}

const said = new Set<string>()

/** Warns in the app's console, once for each text. */
export function hint(text: string): void {
  if (said.has(text) || said.size > 20 || hasTestFileEnded()) return
  said.add(text)
  globalThis.console?.warn(`Retrace: ${printableLines(text)}`)
}

/** Runs the agent's own work, or a callback from its options, so that no error reaches the app. */
export function guarded<T>(work: () => T, what = 'recording'): T | undefined {
  try {
    return work()
  } catch (error) {
    hint(`${what} failed: ${messageOf(error)}`)
    return undefined
  }
}
