import { isObject } from '../../core/values/fields.ts'
import { type Path, valueAt } from '../../core/values/path.ts'
import { captureStack } from '../recording/call-stack.ts'

/** Past this many, only a write to a key on the path keeps its stack. */
const MAX_STACKS = 20_000
const MAKES_LIST = new Set<PropertyKey>([
  'map',
  'filter',
  'concat',
  'slice',
  'flat',
  'flatMap',
  'with',
  'toSpliced',
  'toSorted',
  'toReversed',
])

/**
 * A key that watched objects seem to have. A spread copies it with the rest, so the copy tells
 * which spread made it.
 */
const COPY_MARK = Symbol('copied')

/** Something that the reducer did to a watched object. */
export interface Access {
  /** The object, or Immer's record of its draft. */
  subject: object
  stack: Error | undefined
}

export interface Write extends Access {
  key: string
  /** What was written, or the member that a Set lost. */
  value: unknown
  isDelete: boolean
  /** If the key is on the path: what the rest of the path led to within the value, at that time. */
  leaf?: { value: unknown }
}

export interface ListCopy extends Access {
  /** Unknown for `[...list]`. */
  result?: unknown
}

type Traps = ProxyHandler<object>
type Method = (this: unknown, ...args: unknown[]) => unknown

/** Notes what a reducer writes and copies, both on Immer's drafts and on the state itself. */
export class ReducerSpy {
  readonly writes: Write[] = []
  readonly listCopies: ListCopy[] = []
  /** Immer's record of each draft, by draft. */
  readonly drafts = new Map<unknown, object>()
  private readonly spreads: Access[] = []
  private readonly path: Path
  private stacks = 0
  /** Nothing is noted while this is set: outside the reducer, and while Immer's own traps run. */
  private isQuiet = true

  constructor(path: Path) {
    this.path = path
  }

  /** A proxy that reports to this spy. */
  readonly wrap = (target: object): object => {
    const proxy: object = new Proxy(
      target,
      this.trapsOver({}, () => proxy),
    )
    return proxy
  }

  /**
   * Watches the drafts that Immer makes during `work`, and with `collections` all Maps and Sets.
   */
  during<T>(work: () => T, collections: boolean): T {
    const { revocable } = Proxy
    const restores = collections
      ? [
          this.spyOn(Map.prototype, 'set'),
          this.spyOn(Map.prototype, 'delete'),
          this.spyOn(Set.prototype, 'add'),
          this.spyOn(Set.prototype, 'delete'),
        ]
      : []
    Proxy.revocable = <Target extends object>(target: Target, traps: ProxyHandler<Target>) => {
      const record = (Array.isArray(target) ? target[0] : target) as object
      const made = revocable<Target>(
        target,
        this.trapsOver(traps as Traps, () => record),
      )
      this.quietly(() => this.drafts.set(made.proxy, record))
      return made
    }
    this.isQuiet = false
    try {
      return work()
    } finally {
      Proxy.revocable = revocable
      for (const restore of restores) restore()
      this.isQuiet = true
    }
  }

  /** The spread or `Object.assign` that an object came from. */
  spreadOf(copy: object): Access | undefined {
    return this.spreads[Reflect.get(copy, COPY_MARK) as number]
  }

  private trapsOver(inner: Traps, subject: () => object): Traps {
    const pass = <Name extends keyof Traps>(name: Name, ...args: unknown[]) =>
      this.quietly(() =>
        ((inner[name] ?? Reflect[name]) as Method).apply(inner, args),
      ) as ReturnType<Required<Traps>[Name]>
    const takesMark = (target: object): boolean =>
      !this.isQuiet && !Array.isArray(target) && Object.isExtensible(target)
    return {
      ...inner,
      // Without a receiver, a plain object's own trap is not asked again.
      set: (target, key, value) => {
        this.noteWrite(key, {
          subject: subject(),
          value,
          isDelete: false,
          stack: this.retraceWatch(key),
        })
        return pass('set', target, key, value)
      },
      deleteProperty: (target, key) => {
        this.noteWrite(key, {
          subject: subject(),
          value: undefined,
          isDelete: true,
          stack: this.retraceWatch(key),
        })
        return pass('deleteProperty', target, key)
      },
      ownKeys: (target) => {
        const keys = Array.from(pass('ownKeys', target))
        return takesMark(target) && !keys.includes(COPY_MARK) ? [...keys, COPY_MARK] : keys
      },
      getOwnPropertyDescriptor: (target, key) =>
        key === COPY_MARK && takesMark(target)
          ? { enumerable: true, configurable: true, writable: true }
          : pass('getOwnPropertyDescriptor', target, key),
      get: (target, key, receiver) => {
        if (key === COPY_MARK && takesMark(target))
          return this.spreads.push({ subject: subject(), stack: this.retraceWatch(key) }) - 1
        const value: unknown = pass('get', target, key, receiver)
        const copiesList = Array.isArray(target) && (key === Symbol.iterator || MAKES_LIST.has(key))
        if (!copiesList || this.isQuiet || typeof value !== 'function') return value
        const copy: ListCopy = { subject: subject(), stack: this.retraceWatch(key) }
        this.listCopies.push(copy)
        if (key === Symbol.iterator) return value
        return (...args: unknown[]) => (copy.result = (value as Method).apply(receiver, args))
      },
    }
  }

  private spyOn(prototype: object, name: string): () => void {
    const original = Reflect.get(prototype, name) as Method
    const noteWrite = this.noteWrite.bind(this)
    const retraceWatch = this.retraceWatch.bind(this)
    Reflect.set(prototype, name, function (this: Map<unknown, unknown>, ...args: unknown[]) {
      const key = isObject(args[0]) ? '' : String(args[0])
      const isDelete = name === 'delete'
      const value = args[args.length - 1]
      if (!isDelete || this.has(args[0]))
        noteWrite(key, { subject: this, value, isDelete, stack: retraceWatch(key) })
      return original.apply(this, args)
    })
    return () => Reflect.set(prototype, name, original)
  }

  private noteWrite(key: PropertyKey, access: Omit<Write, 'key'>): void {
    if (this.isQuiet || typeof key === 'symbol') return
    const write: Write = { ...access, key: String(key) }
    const { value } = write
    const depth = this.path.map(String).lastIndexOf(write.key)
    if (depth >= 0 && !this.drafts.has(value))
      write.leaf = { value: this.quietly(() => valueAt(value, this.path.slice(depth + 1))) }
    this.writes.push(write)
  }

  /** Call it straight from a trap: the frames up to that are cut from the stack, by this name. */
  private retraceWatch(key: PropertyKey): Error | undefined {
    if (this.isQuiet) return undefined
    const isWanted = this.stacks++ < MAX_STACKS || this.path.some((step) => String(step) === key)
    return isWanted ? captureStack() : undefined
  }

  private quietly<T>(work: () => T): T {
    const { isQuiet } = this
    this.isQuiet = true
    try {
      return work()
    } finally {
      this.isQuiet = isQuiet
    }
  }
}
