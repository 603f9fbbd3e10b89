import type { Entry } from '../../core/history/entry.ts'
import type { Replayed } from '../../core/protocol.ts'
import { phaseOf } from '../../core/query/requests.ts'
import { now } from '../host.ts'
import type { Task } from '../task.ts'
import type { Imported } from '../travel/import.ts'
import type { Timeline } from '../travel/timeline.ts'
import { isUserInput, watchInput } from './input.ts'

/** A store's start-up ends with the first input in its page, or at this age. */
const START_UP_MS = 10_000
/** The ages between which a replay waits for the start-up to finish. */
const LEAST_WAIT_MS = 1000
const MOST_WAIT_MS = 5000
const LOOK_EVERY_MS = 50
/** A type that comes this often, such as a clock's tick, has no last action to wait for. */
const STREAM = 3
/** RTK Query's reports of focus and of subscriptions, whose number is a matter of timing. */
const INCIDENTAL = /^__rtkq\/|\/internalSubscriptions\//

/**
 * What a page's store does by itself as it starts. Another run has such actions too, so its replay
 * has to come after them, or they would count twice. No action is ever held back or dropped: that
 * one repeats another is only a guess.
 */
export class StartUp {
  private readonly timeline: Timeline
  private readonly started = now()
  private readonly hasHadInput = watchInput()
  private isUsed = false
  /** How often each type was dispatched while the store was young, but not by the person. */
  private readonly counts = new Map<string, number>()
  /** The type that will answer each open request of the start-up, by the request's id. */
  private readonly requests = new Map<string, string>()
  /** How often each type came in the start-up of the run that is being replayed, or was last. */
  private expected = new Map<string, number>()
  /** All types of that run. An early click there may have ended its start-up too soon. */
  private replayedTypes = new Set<string>()
  /** During the wait: the first entry that a person may have meant, which the replay keeps. */
  private firstMeant: number | undefined
  private isWaiting = false
  private notice: string | undefined

  constructor(timeline: Timeline) {
    this.timeline = timeline
  }

  /** Call before an entry is recorded. Marks it if it belongs to the start-up. */
  note(entry: Entry): void {
    const isYoung = this.age < START_UP_MS
    if (this.isUsed && !isYoung) return
    const { recorder } = this.timeline
    const type = String(entry.action.type)
    const isPersons = entry.origin === 'inspector' || isUserInput()
    this.isUsed ||= isPersons || this.hasHadInput()
    if (this.isUsed) recorder.setStatus({ used: true })
    const isAwaited = !isPersons && this.awaited().includes(type)
    const isOwn = !this.isUsed
    if (isOwn && (isAwaited || (isYoung && !entry.origin))) entry.origin = 'start-up'
    const mayRepeat =
      entry.origin === 'start-up' && !this.counts.has(type) && this.replayedTypes.has(type)
    if (!isPersons && (isYoung || isAwaited)) this.count(entry, type)

    if (this.isWaiting) {
      if (!isOwn && !isAwaited) this.firstMeant ??= entry.id
    } else if (isAwaited || mayRepeat) {
      this.notice = `The page dispatched ${type} after the replay. The replayed run has one too, so it may count twice. If so, skip the later one.`
      recorder.setStatus({ notice: this.notice })
    }
  }

  /** Waits for the start-up to do what that of another run did, and replays that run in its place. */
  *replayFrom(file: Imported): Task<Replayed> {
    const { timeline } = this
    const { recorder } = timeline
    if (recorder.status.notice === this.notice) recorder.setStatus({ notice: undefined })
    this.expected = startUpCounts(file.entries)
    this.firstMeant = undefined
    this.isWaiting = true
    let isDone = false
    try {
      while (this.mustWait()) yield [0, file.entries.length, LOOK_EVERY_MS]
      this.isWaiting = false
      const replayed = yield* timeline.replayFrom(file, { keptFrom: this.firstMeant })
      recorder.setStatus({ used: true })
      isDone = true
      const types = file.entries.map(({ action }) => String(action.type))
      this.replayedTypes = new Set(types.filter((type) => !INCIDENTAL.test(type)))
      const awaited = this.age < START_UP_MS ? this.awaited() : []
      return awaited.length > 0 ? { ...replayed, awaited } : replayed
    } finally {
      this.isWaiting = false
      if (!isDone) this.expected.clear()
    }
  }

  private get age(): number {
    return now() - this.started
  }

  private mustWait(): boolean {
    const limit = this.awaited().length > 0 ? MOST_WAIT_MS : LEAST_WAIT_MS
    return this.firstMeant === undefined && this.age < limit
  }

  /** The types that the start-up is likely still to dispatch. */
  private awaited(): string[] {
    const missing = [...this.expected]
      .filter(([type, count]) => (this.counts.get(type) ?? 0) < Math.min(count, STREAM))
      .map(([type]) => type)
    const answers = [...this.requests.values()].filter((type) => this.expected.has(type))
    return [...new Set([...missing, ...answers])]
  }

  private count({ action, origin }: Entry, type: string): void {
    this.counts.set(type, (this.counts.get(type) ?? 0) + 1)
    const request = phaseOf(action)
    if (request?.phase !== 'pending') this.requests.delete(request?.id ?? '')
    else if (origin === 'start-up')
      this.requests.set(request.id, type.replace(/pending$/, 'fulfilled'))
  }
}

function startUpCounts(entries: Entry[]): Map<string, number> {
  const counts = new Map<string, number>()
  for (const { origin, action } of entries) {
    const type = String(action.type)
    if (origin === 'start-up' && !INCIDENTAL.test(type))
      counts.set(type, (counts.get(type) ?? 0) + 1)
  }
  return counts
}
