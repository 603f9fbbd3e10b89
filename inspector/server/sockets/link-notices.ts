import type { LinkNotice } from '../../../core/protocol.ts'

const MAX_NOTICES = 20
const MAX_TEXT_LENGTH = 500
/** An app that is turned away tries again every few seconds, so after this long it has stopped. */
const LAPSE_MS = 20_000

/** What windows show of the apps' connections: what goes wrong, and what is slow to arrive. */
export class LinkNotices {
  private readonly notices = new Map<string, { notice: LinkNotice; timer?: NodeJS.Timeout }>()
  private readonly onChange: () => void

  constructor(onChange: () => void) {
    this.onChange = onChange
  }

  list(): LinkNotice[] {
    return [...this.notices.values()].map(({ notice }) => notice)
  }

  /** Trouble that belongs to no run. It is shown for as long as it keeps coming back. */
  warn(text: string): void {
    this.set(text, { kind: 'trouble', text })
    this.notices.get(text)!.timer = setTimeout(() => this.delete(text), LAPSE_MS).unref()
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
