import type { Replayed, RunSummary } from '../protocol.ts'
import { plural } from './units.ts'

const NAMED_ACTIONS = 5

/** The outcome of a replay, in sentences. `source` is the other run that was replayed. */
export function describeReplayed(
  { changed, arising = changed, notRun = [], uncompared, startsAfter, awaited }: Replayed,
  source?: RunSummary,
): string {
  const places = arising.map((id) => (id === 0 ? 'the starting state' : `#${id}`))
  const outcome =
    changed.length === 0
      ? `Every ${uncompared ? 'compared ' : ''}result is the same.`
      : `${plural(changed.length, 'result')} changed. The difference arises at ${firstOf(places)}.`
  const named = notRun.slice(0, NAMED_ACTIONS).map(({ id, type, reason, skipped }) => {
    const instead = skipped ? 'It is skipped' : 'It has its recorded result'
    return `#${id} ${type} was not run, as ${reason}. ${instead}.`
  })
  const unnamed = notRun.length - named.length
  return [
    source ? `Replayed the run ${source.id} (${plural(source.actions, 'action')}).` : 'Replayed.',
    ...(startsAfter === undefined ? [] : [describeGap(startsAfter)]),
    outcome,
    ...(uncompared ? [describeUncompared(uncompared)] : []),
    ...named,
    ...(unnamed > 0 ? [`${unnamed} more were not run.`] : []),
    ...(awaited ? [describeAwaited(awaited)] : []),
  ].join(' ')
}

function describeGap(id: number): string {
  return `Actions are missing at #${id}, so only those after it were run, from its recorded state.`
}

function describeUncompared(ids: number[]): string {
  return `Not compared, as the recording may lack a mutation there: ${firstOf(ids.map((id) => `#${id}`))}.`
}

function describeAwaited(types: string[]): string {
  return `The replayed run had ${firstOf(types)} before any input, and this page has not so far. If it still comes, it counts twice.`
}

function firstOf(names: string[]): string {
  const named = names.slice(0, NAMED_ACTIONS).join(', ')
  return names.length > NAMED_ACTIONS ? `${named} and ${names.length - NAMED_ACTIONS} more` : named
}
