import { cancel, startTimer, type Timer } from '../host.ts'
import { isJestWorker } from '../test-runner.ts'
import type { Socket } from './transport.ts'

const STEP_MS = 100
const LONGEST_MS = 1500
/** Jest kills a worker, with a warning, half a second after it has asked it to end. */
const LONGEST_IN_JEST_WORKER_MS = 400

export interface Hold {
  ended: Promise<void>
  end(): void
}

/**
 * Lets a socket keep its process alive for a moment. The moment is counted in short steps, so that
 * time for which the process is busy, and the socket gets no turn, does not use it up.
 */
export function holdProcess(socket: Socket, onEnd: () => void): Hold {
  let timer: Timer | undefined
  let resolve: () => void
  const ended = new Promise<void>((done) => (resolve = done))
  const end = (): void => {
    cancel(timer)
    socket.hold(false)
    onEnd()
    resolve()
  }
  const wait = (left: number): void => {
    if (left > 0) timer = startTimer(() => wait(left - STEP_MS), STEP_MS)
    else end()
  }
  socket.hold(true)
  wait(isJestWorker() ? LONGEST_IN_JEST_WORKER_MS : LONGEST_MS)
  return { ended, end }
}
