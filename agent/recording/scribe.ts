import type { Entry } from '../../core/history/entry.ts'
import { compare } from '../../core/patch/diff.ts'
import { RecordWriter } from '../../core/recording/writer.ts'
import { isEqual } from '../../core/values/equal.ts'
import type { Fields } from '../../core/values/fields.ts'
import { messageOf, Opaque } from '../../core/values/opaque.ts'
import type { Subject } from '../audit/audit.ts'
import { copyOf } from '../audit/copy.ts'
import { Shadow } from '../audit/shadow.ts'
import type { RetraceOptions } from '../options.ts'
import { Privacy } from './privacy.ts'

/** An entry with the app's own objects, and with its text as it was at the dispatch. */
export interface KeptEntry extends Entry {
  text: string
  /** The records that corrected it afterwards. */
  corrections?: string[]
  /** About how many bytes it keeps alive. */
  weight: number
  /** How many children the containers that it changed have. */
  width: number
}

/** The end of a run of entries. */
export interface Tip extends Subject {
  state: unknown
  selected: Fields
}

const ENTRY_BYTES = 600
const BYTES_PER_CHARACTER = 3
const BYTES_PER_CHILD = 32

/** Writes entries as the options allow. */
export class Scribe {
  readonly writer: RecordWriter
  readonly privacy: Privacy
  private readonly selectors: RetraceOptions['selectors']

  constructor(options: RetraceOptions) {
    this.privacy = new Privacy(options)
    this.selectors = options.selectors
    const { redact } = this.privacy
    this.writer = new RecordWriter({
      redact,
      isEqual: this.privacy.copiesState ? isEqual : undefined,
    })
  }

  /** `originals` learns the original of each copy in the tip's shadow. */
  tipAt(state: unknown, id: number, originals?: Map<unknown, object>): Tip {
    const sent = this.privacy.state(state, id)
    const tip = { state, sent, selected: {}, shadow: new Shadow(copyOf(sent, { originals })) }
    this.select(tip)
    return tip
  }

  /** Moves the tip on to `state`, and completes the entry in place. */
  write(entry: Entry, tip: Tip, state: unknown): void {
    const { privacy } = this
    const { action } = entry
    const sent = state === tip.state ? tip.sent : privacy.state(state, entry.id)
    if (privacy.isHidden(entry, state)) entry.hidden = true
    const next = { state, sent, selected: tip.selected, shadow: tip.shadow }
    entry.selectors = sent === tip.sent ? undefined : this.select(next)
    entry.action = privacy.action(entry)
    const written = this.writer.entry(entry, tip.sent, sent)
    entry.action = action

    const own = sent === state && tip.sent === tip.state ? written : compare(tip.state, state, {})
    const kept = entry as KeptEntry
    kept.patch = own.patch
    kept.text = written.text
    kept.width = own.width
    kept.weight =
      ENTRY_BYTES +
      written.text.length * BYTES_PER_CHARACTER +
      (own.retains ? own.width * BYTES_PER_CHILD : 0)
    if (written.patch) tip.shadow.follow(written.patch, sent, written.references)
    Object.assign(tip, next)
  }

  /** The selectors whose value changed. They see the sanitized state, as their values leave too. */
  private select(tip: Tip): Fields | undefined {
    let changed: Fields | undefined
    for (const name in this.selectors) {
      let value: unknown
      try {
        value = this.selectors[name]!(tip.sent)
      } catch (error) {
        value = new Opaque('unreadable', `threw: ${messageOf(error)}`)
      }
      if (!(name in tip.selected) || !Object.is(value, tip.selected[name]))
        (changed ??= {})[name] = value
    }
    if (changed) tip.selected = { ...tip.selected, ...changed }
    return changed
  }
}
