import type { RunSummary } from '../../core/protocol.ts'

let lastStarted = 0

/** A server's summary of a connected store of a page, made just after the one before. */
export function run(id: string, fields = {}): RunSummary {
  const {
    runtime = 'page',
    load = 'page',
    store = '',
    ordinal = 1,
    maker = 'app',
    ...rest
  } = fields as any
  return {
    id,
    app: store || 'Shop',
    started: (lastStarted += rest.after ?? 1),
    actions: 0,
    live: true,
    bytes: 0,
    saving: 'saved',
    pinned: false,
    imported: false,
    location: runtime === 'server' || runtime === 'process' ? '/shop' : 'http://localhost:3000',
    place: { runtime, load, store, ordinal, maker: maker ?? undefined },
    ...rest,
  }
}

/** As a server lists them: newest first. */
export const listed = (...runs: RunSummary[]) => runs.toSorted((a, b) => b.started - a.started)

export const chart = (id: string, fields = {}) =>
  run(id, { store: 'chart', maker: 'library', actions: 9, subscribers: 1, ...fields })

export const render = (id: string, fields = {}) =>
  run(id, { runtime: 'server', load: 'server', ...fields })

export const ended = { live: false }
