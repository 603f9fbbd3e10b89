import type { Operation } from '../../core/recording/records.ts'

/** Another enhancer, in a place where Retrace has no half to deal with it. */
export type Obstacle = 'wrapper within' | 'wrapper in front' | 'subscribe in front'

const RERUNS: Operation[] = ['replay', 'skip', 'reorder', 'sweep', 'reset']
const SETS_STATE: Operation[] = [
  ...RERUNS,
  'jump',
  'continue',
  'edit',
  'revert',
  'import',
  'persist',
]

const remedy = (end: string): string =>
  `Write composeWithDevTools()(...enhancers) with all of them, or add a second retrace() as the ${end} enhancer.`

const OBSTACLES: Record<Obstacle, { operations: Operation[]; reason: string }> = {
  'wrapper within': {
    operations: [...SETS_STATE, 'lock'],
    reason: `An enhancer after retrace() wraps the reducer, so Retrace cannot set the store's state. ${remedy('last')}`,
  },
  'wrapper in front': {
    operations: [...RERUNS, 'dispatch'],
    reason: `An enhancer before retrace() wraps the reducer, and may queue effects whenever that runs. ${remedy('first')}`,
  },
  'subscribe in front': {
    operations: [...SETS_STATE, 'dispatch'],
    reason: `An enhancer before retrace() keeps the subscribers, which would not be told. ${remedy('first')}`,
  },
}

/** The operations that are disabled, each with its reason. */
export function disabledBy(obstacles: Iterable<Obstacle>): Partial<Record<Operation, string>> {
  const disabled: Partial<Record<Operation, string>> = {}
  for (const obstacle of obstacles) {
    const { operations, reason } = OBSTACLES[obstacle]
    for (const operation of operations) disabled[operation] ??= reason
  }
  return disabled
}
