import type { LinkNotice } from '../../../core/protocol.ts'

const MAX_NOTICES = 20
const MAX_TEXT_LENGTH = 500

/** What windows show of the apps' connections: what goes wrong, and what is slow to arrive. */
export class LinkNotices {
  private readonly notices = new Map<string, { notice: LinkNotice; timer?: NodeJS.Timeout }>()
  private readonly lapseMs: number
  private readonly onChange: () => void

  constructor(lapseMs: number, onChange: () => void) {
    this.lapseMs = lapseMs
    this.onChange = onChange
  }

  list(): LinkNotice[] {
    return [...this.notices.values()].map(({ notice }) => notice)
  }

  /** Trouble that belongs to no run. It is shown for as long as it keeps coming back. */
  warn(text: string): void {
    this.set(text, { kind: 'trouble', text })
    this.lapse(text)
  }

  /** Lets a notice go in a while, unless it is set again. */
  lapse(key: string): void {
    const known = this.notices.get(key)
    if (known) known.timer ??= setTimeout(() => this.delete(key), this.lapseMs).unref()
  }

  /** Replaces the notice with that key. */
  set(key: string, notice: LinkNotice): void {
    clearTimeout(this.notices.get(key)?.timer)
    this.notices.set(key, { notice: { ...notice, text: notice.text.slice(0, MAX_TEXT_LENGTH) } })
    if (this.notices.size > MAX_NOTICES) this.delete(this.notices.keys().next().value!)
    this.onChange()
  }

  delete(key: string): void {
    clearTimeout(this.notices.get(key)?.timer)
    if (this.notices.delete(key)) this.onChange()
  }
}
