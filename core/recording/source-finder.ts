import { samplePositions } from '../patch/mostly-new.ts'
import { predecessors } from '../patch/predecessors.ts'
import { type Difference, spliceFrom } from '../patch/splice-from.ts'
import { spliceOfText } from '../patch/splice-text.ts'
import { Contents, type ContentsReader } from '../values/contents.ts'
import { isObject } from '../values/fields.ts'
import { keepHiddenClass } from '../values/hidden-classes.ts'
import { linkOf, type Path } from '../values/path.ts'
import { followReference } from '../values/reference.ts'
import {
  addsSecrets,
  classAddsSecrets,
  hidesMoreOfText,
  hidesValue,
} from '../values/secret-keys.ts'
import { maskText, type Redact } from '../values/secrets.ts'
import { LEAST_SPLICED, type Spliced } from '../values/spliced.ts'
import { isLocatableText } from '../values/tags.ts'
import type { Locate } from './object-locator.ts'

/** Of a container's children, this many are looked for in the state. */
const CLUES = 4

/** A container of the state. */
interface Source {
  value: object
  path: Path
  contents: Contents
}

export interface NextState {
  state: unknown
  read: ContentsReader
}

export interface SplicedContainer extends Difference {
  source: Source
  contents: Contents
  /** The children that it has `added`. */
  rest: Contents
}

/** Finds in one state the text or container that a new one is mostly a copy of. */
export class SourceFinder {
  private readonly state: unknown
  private readonly locate: Locate
  private readonly recorded: ContentsReader
  private readonly redact: Redact | undefined
  private readonly next: NextState | undefined
  private predecessors: Map<unknown, unknown> | undefined = undefined
  /** By path. Many groups of rows may come from one table, which is slow to list. */
  private readonly sources = new Map<string, Source | undefined>()

  constructor(
    state: unknown,
    locate: Locate,
    recorded: ContentsReader,
    redact: Redact | undefined,
    next: NextState | undefined,
  ) {
    this.state = state
    this.locate = locate
    this.recorded = recorded
    this.redact = redact
    this.next = next
  }

  /** The path to a text, unless the reader has less of it there than it would in any other place. */
  locateText(text: string): Path | undefined {
    const { redact } = this
    const path = this.locate(text)
    if (!redact || !path?.length) return path
    const container = followReference(this.state, path.slice(0, -1))
    return isObject(container) && !hidesMoreOfText(container, path, redact) ? path : undefined
  }

  spliceText(text: string): Spliced<string> | undefined {
    const predecessor = this.predecessorOf(text)
    if (!isLocatableText(predecessor)) return undefined
    const path = this.locateText(predecessor)
    const source = maskText(predecessor, this.redact)
    // Its list may have been one of cookies when it was written.
    if (!path || source !== maskText(predecessor, this.redact, true)) return undefined
    const difference = spliceOfText(source, text)
    return difference && { path, ...difference }
  }

  /** It tries what was in the container's place, and then those that hold some of its children. */
  spliceContainer(value: object, contents: Contents): SplicedContainer | undefined {
    const { values } = contents
    if (values.length < LEAST_SPLICED) return undefined
    const tried = new Set<Source>()
    const attempt = (path: Path | undefined): SplicedContainer | undefined => {
      const source = path && this.sourceAt(path)
      if (!source || tried.has(source) || !this.hasSameSecrets(source, contents)) return undefined
      tried.add(source)
      const difference = spliceFrom(source.contents, contents)
      return (
        difference && { ...difference, source, contents, rest: pick(contents, difference.added) }
      )
    }
    const predecessor = this.predecessorOf(value)
    let found = isObject(predecessor) ? attempt(this.locate(predecessor)) : undefined
    for (const position of samplePositions(values.length).slice(0, CLUES)) {
      const clue = values[position]
      if (isObject(clue)) found ??= attempt(this.locate(clue)?.slice(0, -1))
    }
    return found
  }

  private predecessorOf(value: object | string): unknown {
    const { state, recorded, next } = this
    this.predecessors ??= next && predecessors(state, next.state, recorded, next.read)
    return this.predecessors?.get(value)
  }

  private sourceAt(path: Path): Source | undefined {
    const key = JSON.stringify(path)
    if (!this.sources.has(key)) this.sources.set(key, this.open(path))
    return this.sources.get(key)
  }

  private open(path: Path): Source | undefined {
    const value = followReference(this.state, path)
    if (!isObject(value)) return undefined
    // After a mutation the path may lead to an object that the reader has elsewhere, or not at all.
    const recordedPath = this.locate(value)
    const contents = recordedPath && this.recorded(value)
    return contents && { value, path: recordedPath, contents }
  }

  /** Whether the reader lacks just those of the source's children that it is to lack of the copy's. */
  private hasSameSecrets({ path, contents: old }: Source, now: Contents): boolean {
    const { redact } = this
    if (!redact) return true
    if (old.kind !== now.kind || addsSecrets(linkOf(path))) return false
    return ![old, now].some((it) => classAddsSecrets(it.name ?? '') || hidesValue(it, redact))
  }
}

keepHiddenClass(SourceFinder)

function pick({ kind, name, keys, values }: Contents, positions: number[]): Contents {
  const picked = (items: unknown[]): unknown[] => positions.map((at) => items[at])
  return new Contents(kind, name, keys && picked(keys), picked(values))
}
