import { stepsOf } from '../../recording/format.ts'
import type { Recording } from '../../recording/recording.ts'
import { withoutHashes } from '../../text/stack.ts'
import type { Fields } from '../../values/fields.ts'
import { messageOf } from '../../values/opaque.ts'
import { TooLongError, writeJsan } from './write-jsan.ts'

interface Exportable extends Pick<Recording, 'history' | 'status' | 'baseTime'> {
  header: { stateless?: boolean }
}

/** Up to here every state is written out, so that any JSON tool can read the file. */
const PLAIN_LIMIT = 16e6
const LIMIT = 400e6

/**
 * A recording as a file that Redux DevTools imports: its lifted state or, if the recording has
 * no states, its `payload` envelope.
 */
export function exportDevTools(recording: Exportable): string {
  const { history } = recording
  if (!recording.header.stateless) return write(liftedState(recording))
  const payload = write(history.entries.filter(({ skipped }) => !skipped).map((e) => e.action))
  const preloadedState = history.base === undefined ? undefined : write(history.base)
  return JSON.stringify({ payload, preloadedState }, null, '\t')
}

export function liftedState({ history, status, baseTime }: Exportable): Fields {
  const { entries, base } = history
  const actionsById: Fields = {
    0: { type: 'PERFORM_ACTION', action: { type: '@@INIT' }, timestamp: baseTime },
  }
  const computedStates: Fields[] = [{ state: base }]
  for (const { entry, state } of stepsOf(history)) {
    const { id, action, time: timestamp, stack, error } = entry
    actionsById[id] = {
      type: 'PERFORM_ACTION',
      action,
      timestamp,
      ...(stack && { stack: withoutHashes(stack) }),
    }
    computedStates.push(error === undefined ? { state } : { state, error: messageOf(error) })
  }
  const shown = status.cursor === null ? -1 : history.positionOf(status.cursor)
  return {
    monitorState: {},
    ...(base !== undefined && { committedState: base }),
    actionsById,
    nextActionId: entries.reduce((highest, { id }) => Math.max(highest, id), 0) + 1,
    stagedActionIds: [0, ...entries.map(({ id }) => id)],
    // Redux DevTools reruns every action on import, and would stop at one that throws.
    skippedActionIds: entries.filter((e) => e.skipped || e.error !== undefined).map(({ id }) => id),
    currentStateIndex: shown < 0 ? entries.length : shown,
    computedStates,
    isLocked: false,
    isPaused: false,
  }
}

function write(value: unknown): string {
  for (const references of [false, true]) {
    try {
      return writeJsan(value, { references, limit: references ? LIMIT : PLAIN_LIMIT })
    } catch (error) {
      if (!(error instanceof TooLongError)) throw error
    }
  }
  throw new Error(
    `Redux DevTools' format holds every state, which here is more than ${LIMIT / 1e6} MB. Export in Retrace's own format instead.`,
  )
}
