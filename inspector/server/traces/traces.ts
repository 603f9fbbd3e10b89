import { setMaxListeners } from 'node:events'
import { isAbsolute, resolve } from 'node:path'
import { type TraceFrame, traceLine } from '../../../core/recording/traces.ts'
import { parseUrl } from '../access/addresses.ts'
import type { Guard } from '../access/guard.ts'
import type { RunStore } from '../runs/run-store.ts'
import type { Run } from '../runs/run.ts'
import { resolveStack } from './frames.ts'
import { parseHome } from './home.ts'
import { readTraces } from './kept-traces.ts'
import { isPackage, projectFile } from './project-file.ts'
import { type Project, Scripts } from './scripts.ts'

/** The most stacks of one run that are mapped as they arrive. The rest wait until someone asks. */
const MAX_KEPT_STACKS = 5000
const MAX_EARLIER_RUNS = 10
const MAX_BUNDLES_AT_ONCE = 100

interface RunTraces {
  /** By stack, those that this server has mapped or is mapping. */
  fresh: Map<string, Promise<TraceFrame[]>>
  /** Those that were in the recording when someone first asked. */
  kept?: Promise<Map<string, TraceFrame[]>>
  /** The app's files that its frames have led to. */
  files: Set<string>
}

/**
 * Maps each stack as it arrives, before an edit can change the code, and adds it to the recording.
 */
export class Traces {
  private readonly runs = new WeakMap<Run, RunTraces>()
  private readonly closing = new AbortController()
  private readonly scripts = new Scripts(this.closing.signal)
  private readonly store: RunStore
  private readonly guard: Guard
  private readonly root: string

  constructor(store: RunStore, guard: Guard, root: string) {
    this.store = store
    this.guard = guard
    this.root = root
    setMaxListeners(0, this.closing.signal)
  }

  /** `stacks` has the time at which each was taken. */
  record(run: Run, stacks: Map<string, number>): void {
    const { fresh } = this.of(run)
    for (const [stack, time] of stacks) {
      if (fresh.has(stack) || fresh.size >= MAX_KEPT_STACKS) continue
      // A replay, an import or Persist brings entries whose code was that of an earlier run.
      const isInherited = time < run.meta.started
      const frames = isInherited ? this.inherit(run, stack, time) : this.map(run, stack, time)
      fresh.set(
        stack,
        frames.then((mapped) => this.append(run, stack, mapped)),
      )
    }
  }

  /** Reads the bundles that a page has loaded, for the stacks that are to come. */
  readBundles(origin: string | undefined, addresses: string[]): void {
    const project = this.projectAt(origin)
    for (const address of addresses.slice(0, MAX_BUNDLES_AT_ONCE)) {
      const url = parseUrl(address)
      if (url && url.origin === project.origin) this.scripts.load(url, project).catch(() => {})
    }
  }

  /**
   * Without the `time` at which the stack was taken, the files are trusted to be those that ran.
   */
  async framesOf(run: Run, stack: string, time: number | undefined): Promise<TraceFrame[]> {
    const frames = (await this.known(run, stack)) ?? (await this.map(run, stack, time))
    // The paths in a file from elsewhere are not this machine's, and nobody vouches for them.
    if (run.meta.imported) return frames.map((frame) => this.inOwnProject(frame))
    for (const { path } of frames) if (path) this.of(run).files.add(path)
    return frames
  }

  /** Whether a frame of this run has led to the file. */
  knowsFile(run: Run, path: string): boolean {
    return this.of(run).files.has(path)
  }

  /** Resolves when the recording has the traces of all its entries so far. */
  async settled(run: Run): Promise<void> {
    await Promise.all(this.of(run).fresh.values())
  }

  close(): void {
    this.closing.abort()
  }

  private of(run: Run): RunTraces {
    if (!this.runs.has(run)) this.runs.set(run, { fresh: new Map(), files: new Set() })
    return this.runs.get(run)!
  }

  private async known(run: Run, stack: string): Promise<TraceFrame[] | undefined> {
    const traces = this.of(run)
    traces.kept ??= readTraces(run.journal)
    return (await traces.kept).get(stack) ?? traces.fresh.get(stack)
  }

  /** The frames that the run which took the stack has for it. */
  private async inherit(run: Run, stack: string, time: number): Promise<TraceFrame[]> {
    const { app } = run.meta
    const earlier = this.store
      .list()
      .filter((run) => run.app === app && (run.imported || run.started <= time))
    for (const { id, imported } of earlier.slice(0, MAX_EARLIER_RUNS)) {
      const frames = await this.knownIn(id, stack)
      if (frames) return imported ? frames.map((frame) => this.inOwnProject(frame)) : frames
    }
    return this.map(run, stack, time)
  }

  private async knownIn(id: string, stack: string): Promise<TraceFrame[] | undefined> {
    try {
      return await this.known(this.store.get(id), stack)
    } catch {
      return undefined // That run has been deleted meanwhile.
    }
  }

  private map({ meta }: Run, stack: string, time: number | undefined): Promise<TraceFrame[]> {
    const project = this.projectAt(meta.home)
    const times =
      time === undefined
        ? { started: Date.now(), time: Date.now() }
        : { started: meta.started, time }
    return resolveStack(stack, { project, ...times }, this.scripts)
  }

  /** `home` is the origin of an app's page, or the directory of its process. */
  private projectAt(home = ''): Project {
    const { origin, listensAt } = parseHome(home)
    const isDevServer = /^https?:/.test(home) && this.guard.isDevelopmentOrigin(listensAt)
    const roots = isAbsolute(home) && isPackage(home) ? [this.root, home] : [this.root]
    return { origin: isDevServer ? origin : undefined, listensAt, roots }
  }

  private append(run: Run, stack: string, frames: TraceFrame[]): TraceFrame[] {
    if (this.closing.signal.aborted || frames.every(({ library }) => library)) return frames
    try {
      const lines = Buffer.from(traceLine(stack, frames))
      this.store.append(run, { lines, sequence: run.sequence, lastId: 0 })
    } catch {
      // The run is deleted or full, which its app is told with its own next record.
    }
    return frames
  }

  private inOwnProject(frame: TraceFrame): TraceFrame {
    const path = frame.mapped ? projectFile(resolve(this.root, frame.file), [this.root]) : undefined
    return { ...frame, path }
  }
}
