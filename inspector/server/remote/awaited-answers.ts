import type { Fields } from '../../../core/values/fields.ts'

const ANSWER_MS = 10_000

type Settle = (error?: string) => void

/**
 * Messages to a remote client that wait for its answer. Answers carry no id, but the client sends
 * its whole history once for each such message, in order.
 */
export class AwaitedAnswers {
  private readonly publish: (message: Fields) => void
  private readonly waiting = new Set<Settle>()

  constructor(publish: AwaitedAnswers['publish']) {
    this.publish = publish
  }

  ask(message: Fields): Promise<void> {
    return new Promise((resolve, reject) => {
      const settle: Settle = (error) => {
        this.waiting.delete(settle)
        clearTimeout(timer)
        if (error === undefined) resolve()
        else reject(new Error(error))
      }
      const timer = setTimeout(settle, ANSWER_MS, 'The app did not answer.')
      this.waiting.add(settle)
      this.publish(message)
    })
  }

  /** Asks for the history, unless one is on its way. */
  refresh(): void {
    if (this.waiting.size === 0) this.ask({ type: 'UPDATE' }).catch(() => {})
  }

  answered(): void {
    const [oldest] = this.waiting
    oldest?.()
  }

  close(): void {
    for (const settle of this.waiting) settle('The app disconnected before it had answered.')
  }
}
