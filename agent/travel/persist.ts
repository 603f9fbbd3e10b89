import { formatRecording, stepsOf } from '../../core/recording/format.ts'
import { guarded } from '../host.ts'
import type { Recorder } from '../recording/recorder.ts'

/**
 * Keeps a history across reloads: for the tab when it is switched on in the inspector, and for
 * good under `?debug_session=name`. The app needs its own values back, so nothing is redacted.
 */
export class Persistence {
  private readonly recorder: Recorder
  private readonly name = /[?&]debug_session=([^&#]+)/.exec(globalThis.location?.href)?.[1]

  constructor(recorder: Recorder) {
    this.recorder = recorder
  }

  /** What the page kept before it was reloaded. Persistence goes on if there is any, or a name. */
  restore(): string | undefined {
    let text: string | undefined
    try {
      text = this.storage.getItem(this.key) ?? undefined
    } catch {
      // The page may not use storage, so nothing was kept.
    }
    if (text || this.name) this.listen(true)
    return text
  }

  /** Throws if the page has no room for the history. */
  set(on: boolean): void {
    if (on) this.save()
    else this.storage.removeItem(this.key)
    this.listen(on)
  }

  private get storage(): Storage {
    return this.name ? localStorage : sessionStorage
  }

  private get key(): string {
    return `retrace/${this.name ?? ''}/${this.recorder.header.app}`
  }

  private listen(on: boolean): void {
    if (on) addEventListener('pagehide', this.saveQuietly)
    else removeEventListener('pagehide', this.saveQuietly)
    this.recorder.setStatus({ persisted: on })
  }

  private save(): void {
    const { header, history, status } = this.recorder
    this.storage.setItem(this.key, formatRecording(header, history.base, stepsOf(history), status))
  }

  private readonly saveQuietly = (): void => guarded(() => this.save(), 'keeping the history')
}
