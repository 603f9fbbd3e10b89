import type { History } from '../../history/history.ts'
import type { Command } from '../../protocol.ts'
import type { Fields } from '../../values/fields.ts'

/**
 * The actions of Redux DevTools' own store that do what a command asks. Jumps, dispatches and
 * imports are not among them, as each kind of client takes those in a way of its own.
 */
export function liftedActions(command: Command, history: History): Fields[] {
  const timestamp = Date.now()
  switch (command.type) {
    case 'skip':
      return command.ids
        .filter((id) => {
          const entry = history.entries[history.positionOf(id) - 1]
          if (!entry) throw new Error(`There is no entry ${id}.`)
          const isSkipped = entry.skipped ?? false
          return isSkipped !== command.skipped
        })
        .map((id) => ({ type: 'TOGGLE_ACTION', id }))
    case 'reorder': {
      // An id past the last one stands for the end.
      const beforeActionId = command.beforeId ?? Number.MAX_SAFE_INTEGER
      return [{ type: 'REORDER_ACTION', actionId: command.id, beforeActionId }]
    }
    case 'sweep':
      return [{ type: 'SWEEP' }]
    case 'commit':
      return [{ type: 'COMMIT', timestamp }]
    case 'revert':
      return [{ type: 'ROLLBACK', timestamp }]
    case 'reset':
      return [{ type: 'RESET', timestamp }]
    case 'pause':
      return [{ type: 'PAUSE_RECORDING', status: command.on }]
    case 'lock':
      return [{ type: 'LOCK_CHANGES', status: command.on }]
    default:
      throw new Error(`This app does not support ${command.type}.`)
  }
}
