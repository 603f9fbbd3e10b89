import type { Action, Entry } from '../history/entry.ts'
import { isFields } from '../values/expect.ts'
import type { Fields } from '../values/fields.ts'
import type { Collector } from './collector.ts'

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
  /** Its answer landed after that of a newer request of the same name. */
  isStale: boolean
  /** For a mutation: the cache keys that RTK Query refetched or dropped in its wake. */
  invalidated?: string[]
}

const PHASE = /^(.*)\/(pending|fulfilled|rejected)$/

export function phaseOf({ type, meta }: Action): { id: string; phase: string } | undefined {
  if (!isFields(meta) || typeof meta.requestId !== 'string') return undefined
  const phase = PHASE.exec(String(type))?.[2]
  return phase ? { id: meta.requestId, phase } : undefined
}

export class Requests implements Collector {
  /** In the order in which they started. */
  readonly all: Request[] = []
  private readonly open = new Map<string, [request: Request, order: number]>()
  private readonly newestAnswered = new Map<string, number>()
  /** The mutation that settled last, for as long as nothing but its API has acted since. */
  private mutation: Request | undefined

  /** Gives the request that the entry belongs to. */
  add(entry: Entry): Request | undefined {
    const { action } = entry
    this.noteInvalidation(action)
    const { id, phase } = phaseOf(action) ?? {}
    if (!id) return undefined
    const meta = action.meta as Fields
    const [request, order] = this.open.get(id) ?? this.start(entry, id)
    if (phase === 'pending') return request

    this.open.delete(id)
    request.last = entry
    request.outcome = phase === 'fulfilled' ? phase : meta.condition ? 'skipped' : 'rejected'
    if (request.outcome === 'rejected') request.reason = reasonOf(action)
    if (request.outcome === 'fulfilled') {
      request.isStale = order < (this.newestAnswered.get(request.name) ?? 0)
      if (!request.isStale) this.newestAnswered.set(request.name, order)
    }
    if (request.invalidated) this.mutation = request
    return request
  }

  private start(first: Entry, id: string): [Request, number] {
    const { arg } = first.action.meta as Fields
    const prefix = PHASE.exec(String(first.action.type))![1]!
    const endpoint = isFields(arg) && typeof arg.endpointName === 'string' ? arg : undefined
    const request: Request = {
      name: endpoint ? prefix.replace(/[^/]*$/, () => String(endpoint.endpointName)) : prefix,
      args: endpoint ? endpoint.originalArgs : arg,
      outcome: 'pending',
      first,
      isStale: false,
      invalidated: endpoint?.type === 'mutation' ? [] : undefined,
    }
    this.open.set(id, [request, this.all.push(request)])
    return this.open.get(id)!
  }

  /** A mutation's tags are in no action, so what it invalidated is read from what follows it. */
  private noteInvalidation(action: Action): void {
    const { meta, payload } = action
    const type = String(action.type)
    const { mutation } = this
    if (!mutation) return
    const arg = isFields(meta) && isFields(meta.arg) ? meta.arg : {}
    const isRefetch = type.endsWith('/pending') && arg.forceRefetch === true && !arg.subscribe
    const isDrop = type.endsWith('/removeQueryResult') && isFields(payload)
    if (isRefetch) mutation.invalidated!.push(String(arg.queryCacheKey))
    else if (isDrop) mutation.invalidated!.push(String(payload.queryCacheKey))
    else if (mutation.invalidated!.length > 0 || !type.startsWith(mutation.name.split('/')[0]!))
      this.mutation = undefined
  }
}

function reasonOf({ payload, error }: Action): string | undefined {
  const said = (isFields(payload) && payload.status) || (isFields(error) && error.message)
  if (typeof payload === 'string') return payload
  return typeof said === 'string' || typeof said === 'number' ? String(said) : undefined
}

export function durationOf({ first, last }: Request): number | undefined {
  return last && last.time - first.time
}
