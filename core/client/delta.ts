import type { History } from '../history/history.ts'
import { encodePatch } from '../patch/codec.ts'
import { exactPatch } from '../patch/make-patch.ts'
import type { Delta } from '../protocol.ts'
import { Encoder } from '../values/encode.ts'
import { isObject } from '../values/fields.ts'
import { ROOT_LINK } from '../values/path.ts'
import { findPlaceholder } from '../values/placeholder.ts'
import { StateIndex } from './state-index.ts'

/** The recording's copy of the app's starting state. */
interface Start {
  position: number
  revision: number
  state: unknown
  /** Undefined if the state has a placeholder. */
  index: StateIndex | undefined
}

/** Finding one walks the whole state, so it is kept for the jumps that follow. */
const starts = new WeakMap<History, Start>()

/**
 * What leads from the app's starting state, the one after entry `from`, to the state after `id`.
 * Undefined if the recording lacks that starting state, or any part of it: where it has a secret or
 * a stand-in, the app would be left with a later value.
 */
export function deltaToEntry(history: History, from: number, id: number): Delta | undefined {
  const [fromPosition, position] = [history.positionOf(from), history.positionOf(id)]
  if (fromPosition < 0 || position < 0) return undefined
  const { state, index } = startAt(history, fromPosition)
  if (!index) return undefined
  const { patch } = exactPatch(state, history.stateAt(position), {
    isKnown: (value) => index.has(value),
    recorded: (value) => index.contentsOf(value),
  })
  const text = encodePatch(
    patch ?? { op: 'set', value: state },
    ROOT_LINK,
    new Encoder({ locate: (value) => (isObject(value) ? index.pathTo(value) : undefined) }),
    undefined,
  )
  return { from, patch: text }
}

/** As `deltaToEntry`, if an earlier jump has shown that the app no longer has this entry. */
export function deltaIfFolded(history: History, id: number): Delta | undefined {
  const start = starts.get(history)
  const isFolded = start?.revision === history.revision && history.positionOf(id) < start.position
  return isFolded ? deltaToEntry(history, history.idAt(start.position), id) : undefined
}

function startAt(history: History, position: number): Start {
  const { revision } = history
  const known = starts.get(history)
  if (known?.position === position && known.revision === revision) return known
  const state = history.stateAt(position)
  const index = findPlaceholder(state) ? undefined : new StateIndex(state)
  const start = { position, revision, state, index }
  starts.set(history, start)
  return start
}
