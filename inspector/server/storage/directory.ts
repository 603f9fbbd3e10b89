import * as fs from 'node:fs'
import { homedir } from 'node:os'
import { join } from 'node:path'
import * as z from 'zod/mini'
import { checkPlace } from '../../../core/recording/parse.ts'
import type { RunPlace } from '../../../core/recording/records.ts'
import { describeDiskError } from './disk-error.ts'
import { lastId, OWNER_ONLY, readHeader, withFile } from './file-ends.ts'

/** An id becomes a file name, and nothing else that a client sends does. */
const SAFE_ID = /^[\w-]{1,64}$/

const DRAFT_NAME = /\.retrace-draft$/
const DRAFT_MS = 60 * 60 * 1000

const metaSchema = z.object({
  app: z.string(),
  started: z.number(),
  /** The highest id. The run has that many actions, less those that were `removed`. */
  actions: z.number(),
  removed: z.optional(z.number()),
  used: z.optional(z.boolean()),
  /** The size of the recording when `actions` was counted. */
  bytes: z.number(),
  label: z.optional(z.string()),
  pinned: z.boolean(),
  imported: z.boolean(),
  /** A server is recording it, or was when it was killed. */
  open: z.boolean(),
  /** As in `RunSummary`. */
  stopped: z.optional(z.string()),
  /** Where the app's sources are: the origin of its page, or the directory of its process. */
  home: z.optional(z.string()),
  place: z.optional(z.custom<RunPlace>(checkPlace)),
  location: z.optional(z.string()),
  subscribers: z.optional(z.number()),
  chosen: z.optional(z.number()),
  /** A digest of the key that its app opened it with. */
  owner: z.optional(z.string()),
})

export type RunMeta = z.infer<typeof metaSchema>

export interface RunOnDisk {
  meta: RunMeta
  modified: number
}

export function defaultDirectory(): string {
  const { XDG_DATA_HOME, LOCALAPPDATA } = process.env
  const usual =
    process.platform === 'darwin'
      ? join(homedir(), 'Library', 'Application Support')
      : (process.platform === 'win32' && LOCALAPPDATA) || join(homedir(), '.local', 'share')
  return join(XDG_DATA_HOME || usual, 'retrace')
}

/**
 * Each run is `ID.retrace`, and beside it `ID.meta`, which holds what the list of runs shows.
 * No file is shared between runs, so servers can share the directory without a lock.
 */
export class Directory {
  readonly path: string

  constructor(path: string) {
    this.path = path
  }

  recordingPath(id: string): string {
    return join(this.path, `${id}.retrace`)
  }

  /** Creates the directory, and says why nothing can be saved in it, if that is so. */
  prepare(): string | undefined {
    try {
      fs.mkdirSync(this.path, { recursive: true, mode: 0o700 })
      fs.accessSync(this.path, fs.constants.W_OK)
      this.removeOldDrafts()
      return undefined
    } catch (error) {
      return describeDiskError(error)
    }
  }

  ids(): string[] {
    const names = attempt(() => fs.readdirSync(this.path)) ?? []
    return names.flatMap((name) => /^(.+)\.retrace$/.exec(name)?.[1] ?? [])
  }

  /** Opens the recording only if its meta file is missing or behind. Throws if it is unreadable. */
  read(id: string): RunOnDisk | undefined {
    if (!SAFE_ID.test(id)) return undefined
    const path = this.recordingPath(id)
    const stats = attempt(() => fs.statSync(path))
    if (!stats?.isFile() || stats.size === 0) return undefined
    const known = this.readMeta(id)
    const meta =
      known?.bytes === stats.size
        ? known
        : withFile(path, 'r', (file) => {
            const base = known ?? metaFromHeader(id, file)
            return { ...base, bytes: stats.size, actions: Math.max(base.actions, lastId(file)) }
          })
    return { meta, modified: stats.mtimeMs }
  }

  readMeta(id: string): RunMeta | undefined {
    return attempt(() => metaSchema.parse(JSON.parse(fs.readFileSync(this.metaPath(id), 'utf8'))))
  }

  writeMeta(id: string, meta: RunMeta): void {
    const draft = `${this.metaPath(id)}.${process.pid}`
    try {
      fs.writeFileSync(draft, JSON.stringify(meta), { mode: OWNER_ONLY })
      fs.renameSync(draft, this.metaPath(id))
    } catch (error) {
      attempt(() => fs.rmSync(draft))
      throw error
    }
  }

  /** Writes a recording under a name that no server lists. Undefined if it cannot be saved. */
  async writeDraft(id: string, pieces: Buffer[]): Promise<string | undefined> {
    const draft = join(this.path, `${id}.retrace-draft`)
    try {
      await fs.promises.writeFile(draft, pieces, { mode: OWNER_ONLY })
      return draft
    } catch {
      attempt(() => fs.rmSync(draft))
      return undefined
    }
  }

  /** Shows other servers that a quiet run is still being recorded. */
  touch(id: string): void {
    attempt(() => fs.utimesSync(this.recordingPath(id), new Date(), new Date()))
  }

  remove(id: string): void {
    for (const path of [this.recordingPath(id), this.metaPath(id)])
      if (fs.existsSync(path)) fs.unlinkSync(path)
  }

  /** Deletes the drafts of a server that was killed during an import. */
  private removeOldDrafts(): void {
    for (const name of fs.readdirSync(this.path).filter((it) => DRAFT_NAME.test(it))) {
      const path = join(this.path, name)
      attempt(() => Date.now() - fs.statSync(path).mtimeMs > DRAFT_MS && fs.rmSync(path))
    }
  }

  private metaPath(id: string): string {
    return join(this.path, `${id}.meta`)
  }
}

function metaFromHeader(id: string, file: number): RunMeta {
  const { session, app, started, place, location } = readHeader(file)
  // A file that someone put here under a name of their own is not ours to expire.
  const own = session === id
  const label = own ? undefined : id
  return {
    ...(own && place && { place, location }),
    app,
    started,
    label,
    actions: 0,
    bytes: 0,
    pinned: !own,
    imported: !own,
    open: false,
  }
}

function attempt<T>(work: () => T): T | undefined {
  try {
    return work()
  } catch {
    return undefined
  }
}
