import type { Entry, Warning } from '../history/entry.ts'
import { encodePatch } from '../patch/codec.ts'
import { compare, type Comparison, type DiffOptions, type Listings } from '../patch/diff.ts'
import type { Patch } from '../patch/patch.ts'
import { Encoder, type Place, type Visit } from '../values/encode.ts'
import { type Fields, isObject } from '../values/fields.ts'
import type { Path } from '../values/path.ts'
import { maskText } from '../values/secrets.ts'
import { isInState, locator, STORE } from './places.ts'

export interface WriterOptions extends Pick<DiffOptions, 'isEqual'> {
  /** Whether the value under this key is a secret. */
  redact?: (key: string) => boolean
}

export interface WrittenEntry extends Comparison {
  /** The entry's fields as JSON text, for `entryBody` or `rewriteBody`. */
  text: string
  /** The objects that were sent as a path into the state before. */
  references: Map<object, Path>
}

const ROOT: Place = { parent: STORE, key: '' }
const STEPS_PER_SLICE = 4000

/**
 * Writes the bodies of one session's records. It remembers where each object of the state was
 * written, so that one that moves, or turns up in a second place, is not written again.
 */
export class RecordWriter {
  private readonly hints = new WeakMap<object, Place>()
  private listings: Listings = new WeakMap()
  private readonly options: WriterOptions

  constructor(options: WriterOptions = {}) {
    this.options = options
  }

  base(state: unknown, time: number, selectors?: Fields): string {
    return [...this.baseInSlices(state, time, selectors)].join('')
  }

  /** Yields about a millisecond's work at a time. `originals` maps copies to the app's own objects. */
  *baseInSlices(
    state: unknown,
    time: number,
    selectors?: Fields,
    originals?: Map<unknown, object>,
  ): Generator<string> {
    yield `"kind":"base","time":${time},${selectors ? `"selectors":${this.value(selectors)},` : ''}"state":`
    const encoder = new Encoder(this.options)
    yield encoder.encode(state, STORE, '', STEPS_PER_SLICE)
    while (!encoder.done) yield encoder.resume(STEPS_PER_SLICE)
    for (const visit of encoder.visits.values()) {
      this.remember(originals?.get(visit.value) ?? visit.value, visit)
      if (visit.ordinal % STEPS_PER_SLICE === STEPS_PER_SLICE - 1) yield ''
    }
  }

  /** Finds what changed between two states, and writes it with the rest of the entry. */
  entry(entry: Entry, before: unknown, after: unknown): WrittenEntry {
    const { redact, isEqual } = this.options
    const references = new Map<object, Path>()
    const edited: [object, Place][] = []
    // An action is written in full: a reference would show an object as it was when first sent.
    let locate: ((value: object) => Path | undefined) | undefined = undefined
    const encoder = new Encoder({
      redact,
      locate: (value) => {
        const path = locate?.(value)
        if (path) references.set(value, path)
        return path
      },
      revisit: adopt,
    })
    let text = `"action":${encoder.encode(entry.action)}`

    const inBefore = (locate = locator(this.hints, before))
    const isKnown = (value: object): boolean =>
      encoder.visits.has(value) || inBefore(value) !== undefined
    const comparison = compare(before, after, { isKnown, isEqual, listings: this.listings })
    if (comparison.patch) {
      const target = {
        encoder,
        redact,
        edited: (value: object, place: Place) => edited.push([value, place]),
      }
      text += `,"patch":${encodePatch(comparison.patch, after, ROOT, target)}`
    }
    if (entry.error !== undefined) text += `,"error":${encoder.encode(entry.error)}`
    if (entry.selectors) text += `,"selectors":${encoder.encode(entry.selectors)}`

    // An object that was copied to a second place keeps the hint to its first.
    const inAfter = locator(this.hints, after)
    for (const visit of encoder.visits.values()) {
      const { value } = visit
      if (!references.has(value as object) || !inAfter(value as object)) this.remember(value, visit)
    }
    for (const [value, place] of edited) if (place !== ROOT) this.remember(value, place)
    // States that share no objects are all equal copies, through no fault of the app's.
    const equalCopy = !isEqual && comparison.equalCopy && this.publicPart(comparison.equalCopy)
    // Joined, the text is one flat string, which takes a fraction of the memory of its pieces.
    text = [notesText(entry, equalCopy || undefined), text].join()
    const { patch, width, retains } = comparison
    return { patch, width, retains, references, text }
  }

  /** `patch` leads from the state as it was recorded to `state`. */
  amend(patch: Patch, state: unknown, mutated: Path): string {
    // A listing from before the mutation would tell of the same change once more.
    this.listings = new WeakMap()
    const target = {
      encoder: new Encoder(this.options),
      redact: this.options.redact,
      edited: () => {},
    }
    const warning: Warning = { kind: 'mutation', path: this.publicPart(mutated) }
    return `"kind":"amend","warning":${JSON.stringify(warning)},"patch":${encodePatch(patch, state, ROOT, target)}`
  }

  gap(id: number, time: number, state: unknown): string {
    return `"kind":"gap","id":${id},"time":${time},"state":${this.value(state)}`
  }

  /** The keys within a secret are secret too. */
  private publicPart(path: Path): Path {
    const secret = path.findIndex((key) => typeof key === 'string' && this.options.redact?.(key))
    return (secret < 0 ? path : path.slice(0, secret + 1)).map((key) =>
      typeof key === 'string' ? maskText(key, this.options.redact) : key,
    )
  }

  private value(value: unknown): string {
    return new Encoder(this.options).encode(value)
  }

  private remember(value: unknown, place: Place): void {
    // A visit holds its value, and a hint must not keep its neighbours alive.
    if ('value' in place) place.value = undefined
    if (isObject(value) && isInState(place)) this.hints.set(value, place)
  }
}

/** When a part of the action lands in the state, it and all within it get their place there. */
function adopt(visit: Visit, parent: Place | undefined, key: Place['key']): void {
  if (isInState(parent) && !isInState(visit)) Object.assign(visit, { parent, key })
}

function notesText(entry: Entry, equalCopy: Path | undefined): string {
  const { id, time, duration, role, origin, cause, thunk, stack } = entry
  const warnings = equalCopy
    ? [...(entry.warnings ?? []), { kind: 'equal-copy', path: equalCopy }]
    : entry.warnings
  const skipped = entry.skipped || undefined
  const hidden = entry.hidden || undefined
  const differs = entry.differs || undefined
  const usual = `"id":${id},"time":${time}${duration ? `,"duration":${duration}` : ''}`
  const rare = skipped ?? role ?? origin ?? hidden ?? differs ?? cause ?? thunk ?? stack ?? warnings
  if (rare === undefined) return usual
  const notes = { skipped, role, origin, hidden, differs, cause, thunk, stack, warnings }
  return `${usual},${JSON.stringify(notes).slice(1, -1)}`
}
