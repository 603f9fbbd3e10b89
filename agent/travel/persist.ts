import { isFields } from '../../core/values/expect.ts'
import { messageOf } from '../../core/values/opaque.ts'
import { runToEnd } from '../../core/values/run-to-end.ts'
import { addLastWork, removeLastWork } from '../connection/app-end.ts'
import { guarded, hint } from '../host.ts'
import type { Recorder } from '../recording/recorder.ts'
import { outsideZone } from '../zone.ts'
import { historyText } from './history-text.ts'
import { readImport } from './import.ts'
import type { Timeline } from './timeline.ts'

/** In characters. A history leaves this much of the storage free, or else as much as it takes. */
const APP_ROOM = 1e6

/**
 * Keeps a history across reloads: for the tab when it is switched on in the inspector, and for
 * good under `?debug_session=name`. The app needs its own values back, so nothing is redacted.
 */
export class Persistence {
  private readonly timeline: Timeline
  private readonly recorder: Recorder
  private readonly name = /[?&]debug_session=([^&#]+)/.exec(globalThis.location?.href)?.[1]
  /**
   * A restored history may break the app at every load. So it is on trial, and is dropped at the
   * next load unless the person has used the app, or has left it without an error.
   */
  private trial: 'open' | 'failed' | undefined
  /** The key under which an earlier release kept the history that was restored. */
  private replacedKey: string | undefined

  constructor(timeline: Timeline) {
    this.timeline = timeline
    this.recorder = timeline.recorder
  }

  /**
   * Gives the app what it kept before the reload. Persistence goes on if there was any, or a name.
   */
  restore(): void {
    let kept: { key: string; text: string } | undefined
    let note: string | null
    try {
      note = sessionStorage.getItem(this.noteKey)
      sessionStorage.removeItem(this.noteKey)
      kept = this.read()
    } catch {
      // The page may not use storage, so nothing was kept.
      return
    }
    if (note) this.tell(note)
    try {
      if (kept && note === CRASHED) this.storage.removeItem(kept.key)
      else if (kept) this.load(kept)
      else if (this.name) this.listen(true)
    } catch (error) {
      this.storage.removeItem(kept!.key)
      this.tell(`Persist is off. ${messageOf(error)}`)
    }
  }

  /** Throws if the page has no room for the history. */
  set(on: boolean): void {
    if (on) {
      this.recorder.catchUp()
      try {
        this.keepFrom(0)
      } catch (cause) {
        throw new Error(`The page's storage has no room for the history: ${messageOf(cause)}`, {
          cause,
        })
      }
    } else this.storage.removeItem(this.key)
    this.endTrial()
    this.listen(on)
    this.recorder.setStatus({ notice: undefined })
  }

  private get storage(): Storage {
    return this.name ? localStorage : sessionStorage
  }

  /** The same store has the same name and ordinal at each load of the page. */
  private get key(): string {
    const { store, ordinal } = this.recorder.header.place!
    return `retrace/${JSON.stringify([this.name ?? '', store, ordinal])}`
  }

  /** Where a message for the next load of this tab is left. */
  private get noteKey(): string {
    return `${this.key}/note`
  }

  private read(): { key: string; text: string } | undefined {
    // Format version 1 was kept under the app's name, which several stores may have.
    const sharedKey = `retrace/${this.name ?? ''}/${this.recorder.header.app}`
    for (const key of [this.key, sharedKey]) {
      const text = this.storage.getItem(key)
      if (text) return { key, text }
    }
    return undefined
  }

  private load({ key, text }: { key: string; text: string }): void {
    const file = readImport(text)
    const [own, theirs] = [this.recorder.newest, file.base]
    const sharesAKey =
      isFields(own) && isFields(theirs) && Object.keys(own).some((it) => it in theirs)
    const hasNoKeysToCompare = keysIn(own) === 0 || keysIn(theirs) === 0
    const isThisStore = typeof own === typeof theirs && (sharesAKey || hasNoKeysToCompare)
    if (!isThisStore) return this.name ? this.listen(true) : undefined

    runToEnd(this.timeline.import(file))
    // If the page hangs or breaks, this note is still there at the next load.
    this.trial = 'open'
    guarded(() => sessionStorage.setItem(this.noteKey, CRASHED), 'keeping the history')
    outsideZone(() => {
      addEventListener('error', this.failTrial)
      for (const type of ['pointerdown', 'keydown']) addEventListener(type, this.passTrial, true)
    })
    if (key !== this.key) this.replacedKey = key
    this.listen(true)
  }

  private listen(on: boolean): void {
    if (on) addLastWork(this.saveQuietly)
    else removeLastWork(this.saveQuietly)
    if (!on && this.replacedKey) this.storage.removeItem(this.replacedKey)
    this.recorder.setStatus({ persisted: on })
  }

  /** Keeps as much as there is room for, and never leaves an older state to come back. */
  private save(): void {
    const { storage, key, recorder } = this
    if (this.trial === 'failed') return
    this.endTrial()
    storage.removeItem(key)
    if (this.replacedKey) storage.removeItem(this.replacedKey)
    recorder.settlePause()
    recorder.catchUp()
    const attempts = [
      { from: 0, note: undefined },
      { from: recorder.history.entries.length, note: ONLY_THE_STATE },
    ]
    for (const { from, note } of attempts) {
      try {
        if (note) sessionStorage.setItem(this.noteKey, note)
        return this.keepFrom(from)
      } catch {
        // The storage is full.
      }
    }
    sessionStorage.setItem(this.noteKey, NOTHING)
  }

  /** Throws unless the app would still have room for its own data. */
  private keepFrom(position: number): void {
    const { storage, key } = this
    const text = historyText(this.recorder, position)
    // No browser tells how much room is left, so that is tried.
    storage.setItem(key, text + ' '.repeat(Math.min(text.length, APP_ROOM)))
    storage.setItem(key, text)
  }

  private tell(notice: string): void {
    hint(notice)
    this.recorder.setStatus({ notice })
  }

  private endTrial(): void {
    this.trial = undefined
    sessionStorage.removeItem(this.noteKey)
  }

  private readonly failTrial = (): void => {
    if (this.trial === 'open') this.trial = 'failed'
  }

  private readonly passTrial = (): void => {
    if (this.trial === 'open') guarded(() => this.endTrial())
  }

  private readonly saveQuietly = (): void => guarded(() => this.save(), 'keeping the history')
}

const CRASHED =
  'Persist is off. The app failed to start with the history that was kept, so it has started afresh.'
const ONLY_THE_STATE =
  "Persist kept the newest state without its history, because the page's storage is full."
const NOTHING = "Persist is off. It kept nothing, because the page's storage is full."

function keysIn(state: unknown): number {
  return isFields(state) ? Object.keys(state).length : 0
}
