import { messageOf } from '../core/values/opaque.ts'

// What the agent takes from its host, which may be a page, a worker, Node or React Native.

export type Timer = ReturnType<typeof setTimeout>

export const isPage = (): boolean => typeof document !== 'undefined'

const clock = globalThis.performance ?? Date
// Taken now, so that the app's fake timers neither stall the agent nor find its timers.
const { setTimeout: start, clearTimeout: stop } = globalThis

export const now = (): number => clock.now()

/** A timer that keeps no process alive, unless it is told to. */
export function later(run: () => void, milliseconds = 0, keepsAlive = false): Timer {
  const timer = start(() => guarded(run), milliseconds)
  if (!keepsAlive) timer.unref?.()
  return timer
}

export function cancel(timer: Timer | undefined): void {
  stop(timer)
}

export function weakly<T extends object>(target: T): { deref(): T | undefined } {
  return typeof WeakRef === 'undefined' ? { deref: () => target } : new WeakRef(target)
}

const said = new Set<string>()

export function hint(text: string): void {
  if (said.has(text) || said.size > 20) return
  said.add(text)
  console.warn(`Retrace: ${text}`)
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

/** A budget that refills with time. */
export class TokenBucket {
  private left: number
  private refilled = now()
  private readonly most: number
  private readonly perMillisecond: number

  constructor(most: number, perMillisecond: number) {
    this.left = this.most = most
    this.perMillisecond = perMillisecond
  }

  has(amount: number, time: number): boolean {
    this.left = Math.min(this.most, this.left + (time - this.refilled) * this.perMillisecond)
    this.refilled = time
    return this.left >= amount
  }

  spend(amount: number): void {
    this.left -= amount
  }
}
