import { suspectedBlock } from '#socket'
import { devServerSettings } from '../dev-server.ts'
import { hint, now } from '../host.ts'
import { isUnderTest } from '../test-runner.ts'
import { type Failure, withoutQuery } from './transport.ts'

/** An inspector that is only restarting, or starting beside the app, is back sooner than this. */
const PATIENCE_MS = 3000

export interface FailureReport {
  /** Notes a failure, and tells the user of it once it is plain that it will not pass. */
  add(failure: Failure): void
  /** A server has answered. */
  reached(): void
  /** The connection works, so the failures before it are over. */
  clear(): void
  /** Why connections keep breaking, if they do. The server cannot tell, but has a window to say so. */
  trouble(): string | undefined
  /** The last failure in words, unless it is only that nothing answered. */
  describeLast(): string | undefined
}

/** Says each cause of failure at an address once, and only a cause that is known. */
export function failureReport(url: string): FailureReport {
  const address = withoutQuery(url)
  let last: { failure: Failure; since: number; count: number } | undefined
  let wasReached = false
  let hasSaidAbsent = false

  const sayAbsent = async (): Promise<void> => {
    if (devServerSettings()?.options.url === url)
      return hint(
        `no inspector answers at ${address}. See what Vite printed; a proxy in front of it has to pass WebSockets on.`,
      )
    const block = await suspectedBlock()
    hint(
      block
        ? `cannot reach ${address}. ${block}`
        : `no inspector answers at ${address}. Start one with "npx retrace"; if one is running, see what it printed.`,
    )
  }

  const describe = ({ kind, cause }: Failure & { cause: string }, isRepeat: boolean): string => {
    if (kind === 'refused') return `the inspector refused this app: ${cause}`
    if (kind === 'blocked') return `cannot connect to ${address}: ${cause}`
    return `the connection to ${address} ${isRepeat ? 'keeps breaking' : 'broke'}: ${cause}.`
  }

  return {
    add(failure) {
      const isRepeat = JSON.stringify(failure) === JSON.stringify(last?.failure)
      if (!last || !isRepeat) last = { failure, since: now(), count: 0 }
      last.count++
      const hasLasted = now() - last.since >= PATIENCE_MS

      if (failure.kind === 'refused' || (failure.kind === 'dropped' && isRepeat))
        hint(describe(failure, isRepeat))
      // Tests mostly run with no inspector, and their output is not ours.
      else if (!hasLasted || (isUnderTest() && !wasReached)) return
      else if (failure.kind === 'blocked') hint(describe(failure, isRepeat))
      else if (!hasSaidAbsent) {
        hasSaidAbsent = true
        void sayAbsent()
      }
    },
    reached: () => void (wasReached = true),
    clear: () => (last = undefined),
    trouble: () =>
      last?.failure.kind === 'dropped' && last.count > 1 ? last.failure.cause : undefined,
    describeLast: () =>
      last && last.failure.kind !== 'absent' ? describe(last.failure, last.count > 1) : undefined,
  }
}
