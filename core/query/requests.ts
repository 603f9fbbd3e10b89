import type { Action, Entry } from '../history/entry.ts'
import type { History } from '../history/history.ts'
import { isFields } from '../values/expect.ts'
import type { Fields } from '../values/fields.ts'
import type { Collector } from './collector.ts'
import { type Invalidated, Invalidations } from './invalidations.ts'

/** The actions of one `createAsyncThunk` call or RTK Query request. */
export interface Request {
  /** `cart/checkout`, or `api/getPosts` for an endpoint. */
  name: string
  args: unknown
  /** `skipped`: its condition stopped it, as when the answer was in the cache. */
  outcome: 'pending' | 'fulfilled' | 'rejected' | 'skipped'
  /** An HTTP status or an error's message. */
  reason?: string
  first: Entry
  /** The entry that settled it. */
  last?: Entry
  /** Its answer landed after that of a newer call of the same thunk, or for the same cache key. */
  isStale: boolean
  /** Mutations only. */
  invalidated?: Invalidated
}

const PHASE = /^(.*)\/(pending|fulfilled|rejected)$/
const ENDPOINT = /^(.*)\/execute\w+$/

export function phaseOf({ type, meta }: Action): { id: string; phase: string } | undefined {
  if (!isFields(meta) || typeof meta.requestId !== 'string') return undefined
  const phase = PHASE.exec(String(type))?.[2]
  return phase ? { id: meta.requestId, phase } : undefined
}

interface OpenRequest {
  request: Request
  order: number
  /** Requests race if they have this in common. */
  raceKey: string | undefined
  api: Invalidations | undefined
}

export class Requests implements Collector {
  /** In the order in which they started. */
  readonly all: Request[] = []
  private readonly base: unknown
  private readonly open = new Map<string, OpenRequest>()
  private readonly newestAnswered = new Map<string, number>()
  /** The RTK Query APIs, by `reducerPath`. */
  private readonly apis = new Map<string, Invalidations>()

  constructor({ base }: History) {
    this.base = base
  }

  /** Gives the request that the entry belongs to. */
  add(entry: Entry): Request | undefined {
    const { action } = entry
    const { id, phase } = phaseOf(action) ?? {}
    if (!id) {
      const type = String(action.type)
      for (const [path, api] of this.apis)
        if (type.startsWith(`${path}/`)) api.other(entry, type.slice(path.length + 1))
      return undefined
    }
    const meta = action.meta as Fields
    const { request, order, raceKey, api } = this.open.get(id) ?? this.start(entry, id)
    if (phase === 'pending') {
      api?.started(entry, id, meta.arg as Fields)
      return request
    }

    this.open.delete(id)
    request.last = entry
    request.outcome = phase === 'fulfilled' ? phase : meta.condition ? 'skipped' : 'rejected'
    if (request.outcome === 'rejected') request.reason = reasonOf(action)
    if (request.outcome === 'fulfilled' && raceKey !== undefined) {
      request.isStale = order < (this.newestAnswered.get(raceKey) ?? 0)
      if (!request.isStale) this.newestAnswered.set(raceKey, order)
    }
    const appliesTags = phase === 'fulfilled' || meta.rejectedWithValue
    api?.settled(entry, id, appliesTags ? request.invalidated : undefined)
    return request
  }

  private start(first: Entry, id: string): OpenRequest {
    const { arg } = first.action.meta as Fields
    const prefix = PHASE.exec(String(first.action.type))![1]!
    const request: Request = { name: prefix, args: arg, outcome: 'pending', first, isStale: false }
    const open: OpenRequest = {
      request,
      order: this.all.push(request),
      raceKey: prefix,
      api: undefined,
    }
    const path = ENDPOINT.exec(prefix)?.[1]
    if (path !== undefined && isFields(arg) && typeof arg.endpointName === 'string') {
      request.name = `${path}/${arg.endpointName}`
      request.args = arg.originalArgs
      if (arg.type === 'mutation') request.invalidated = { keys: [], isShared: false }
      // RTK Query keeps each result under a key, and only those of one key can displace another.
      const key = arg.queryCacheKey ?? arg.fixedCacheKey
      open.raceKey = typeof key === 'string' ? `${prefix} ${key}` : undefined
      if (!this.apis.has(path)) this.apis.set(path, new Invalidations(this.base, path))
      open.api = this.apis.get(path)
    }
    this.open.set(id, open)
    return open
  }
}

function reasonOf({ payload, error }: Action): string | undefined {
  const said = (isFields(payload) && payload.status) || (isFields(error) && error.message)
  if (typeof payload === 'string') return payload
  return typeof said === 'string' || typeof said === 'number' ? String(said) : undefined
}

/** In milliseconds. Undefined unless both its start and its end were recorded, with their times. */
export function durationOf({ first, last }: Request): number | undefined {
  const isKnown = last && last !== first && !first.untimed && !last.untimed
  return isKnown ? last.time - first.time : undefined
}
