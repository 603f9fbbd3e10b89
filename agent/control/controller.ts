import { type HistoryEntry, publicEntry } from '../../core/history/entry.ts'
import type { Command, Replayed } from '../../core/protocol.ts'
import { perform, type ControlledStore } from './commands.ts'
import { runToEnd } from '../../core/values/run-to-end.ts'

export type { HistoryEntry }

/** `store.retrace`. A method that is given an id that does not exist throws. */
export interface Controller<State = unknown> {
  /** `cursor` is the id whose state the app shows, or null at the latest state. */
  history(): { entries: HistoryEntry[]; cursor: number | null }
  /** The state after an entry; 0 is the starting state. */
  stateAt(id: number): State
  /** Shows the state after an entry. No reducer, middleware or effect runs. */
  jump(id: number): void
  toLatest(): void
  /** Makes the state that is shown the newest, as an entry of its own. */
  continueFromHere(): void
  skip(id: number, skipped?: boolean): void
  /** Moves an entry in front of another or, with `null`, to the end. */
  reorder(id: number, beforeId: number | null): void
  /** Runs all actions through today's reducer, and gives the ids whose result differs. */
  replay(): { changed: number[] }
  /** Removes the skipped entries. */
  sweep(): void
  /** Starts the history again from the state that is shown. */
  commit(): void
  /** Starts the history again from the last commit. */
  revert(): void
  /** Starts the history again from the store's first state. */
  reset(): void
  pause(on?: boolean): void
  /** While locked, the store drops every action. */
  lock(on?: boolean): void
  /** The history as the text of a `.retrace` file. */
  export(): string
  /** Replaces the history with a Retrace recording or a Redux DevTools file. */
  import(text: string): void
  /** Keeps the process alive until the server has stored all so far. Rejects after 10 s. */
  flush(): Promise<void>
  /** Returns to the latest state, stops recording and ends the run. */
  close(): void
}

/** With no store to control, as in production, the controller has no history and does nothing. */
export function controllerOf(
  store: ControlledStore | undefined,
  getState: () => unknown,
  close?: () => void,
): Controller {
  const recorder = store?.timeline.recorder
  const run = (command: Command): unknown => store && runToEnd(perform(store, command))
  // Callers write 0 for the base, which after a fold has the id of the last folded entry.
  const resolve = (id: number): number => (id === 0 ? (recorder?.history.baseId ?? 0) : id)
  const stateAt = (id: number): unknown => {
    if (!recorder) return getState()
    recorder.catchUp()
    return recorder.past.stateAt(recorder.positionOf(resolve(id))).value
  }
  const jump = (id: number): void => {
    // Throws for a folded entry too: only a viewer could send its state back.
    recorder?.positionOf(id)
    run({ type: 'jump', id })
  }
  const commandOf = (type: 'continue' | 'sweep' | 'commit' | 'revert' | 'reset') => (): void =>
    void run({ type })
  return {
    history: () => ({
      entries: (recorder?.history.entries ?? []).filter(({ hidden }) => !hidden).map(publicEntry),
      cursor: recorder?.status.cursor ?? null,
    }),
    stateAt,
    jump: (id) => jump(resolve(id)),
    toLatest: () => void run({ type: 'jump', id: null }),
    continueFromHere: commandOf('continue'),
    skip: (id, skipped = true) => void run({ type: 'skip', ids: [id], skipped }),
    reorder: (id, beforeId) => void run({ type: 'reorder', id, beforeId: beforeId ?? null }),
    replay: () => ({ changed: (run({ type: 'replay' }) as Replayed | undefined)?.changed ?? [] }),
    sweep: commandOf('sweep'),
    commit: commandOf('commit'),
    revert: commandOf('revert'),
    reset: commandOf('reset'),
    pause: (on = true) => void run({ type: 'pause', on }),
    lock: (on = true) => void run({ type: 'lock', on }),
    export: () => recorder?.export() ?? '',
    import: (text) => void run({ type: 'import', text }),
    flush: async () => recorder?.flush(),
    close: () => close?.(),
  }
}
