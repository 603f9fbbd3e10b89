import { runsReducer } from '../history/rerun.ts'
import { sizeOf } from '../query/sizes.ts'
import type { Step } from '../recording/format.ts'
import { printable, quote } from '../text/escape.ts'
import { lookUp } from '../text/keys.ts'
import { toSource } from '../text/source.ts'
import type { Key, Path } from '../values/path.ts'
import { checkedPaths } from './checked-paths.ts'
import { heldSources, stepSource } from './held-source.ts'
import { isUnder, pathsLeftOut } from './left-out.ts'
import { mask } from './mask.ts'
import { runnable } from './start.ts'

export interface TestPlan {
  title: string
  /** The state before the first step. */
  base: unknown
  /** The test gets that state from the reducer. */
  startsFresh?: boolean
  steps: Step[]
  /** Import specifiers, and the reducer's export. */
  reducer: { from: string; name: string }
  /** Where a long run goes. Without it, all is written into the test. */
  fixture?: string
  framework?: 'vitest' | 'jest'
  ignored?: Path[]
}

const MAX_INLINE_STEPS = 40
const MAX_INLINE_LENGTH = 20_000
/** A state this small is asserted whole after each action. */
const SMALL_STATE = 300
const INITIAL = `reducer(undefined, { type: '@@INIT' })`

/** A test that runs recorded actions through a reducer, and asserts the recorded results. */
export function writeTest(plan: TestPlan): { test: string; fixture?: string } {
  const inline = plan.steps.length > MAX_INLINE_STEPS && plan.fixture ? undefined : inlineTest(plan)
  if (inline && (!plan.fixture || inline.length <= MAX_INLINE_LENGTH)) return { test: inline }
  return { test: loopTest(plan), fixture: fixture(plan) }
}

function inlineTest(plan: TestPlan): string {
  const checksAt = checker(plan)
  const blocks = plan.steps.map((step, index) => {
    const { entry, state } = step
    const comment = `  // #${entry.id} ${printable(String(entry.action.type)).slice(0, 80)}\n`
    if (entry.skipped) return `${comment}  // It was skipped.\n`
    if (!runsReducer(runnable(entry))) return `${comment}  state = ${given(state, 1)}\n`
    const call = `reducer(state, ${given(entry.action, 1, heldAt(plan, index))})`
    if (entry.untraced) return `${comment}  // Its dispatch threw.\n`
    if (entry.error !== undefined) return `${comment}  expect(() => ${call}).toThrow()\n`
    const checks = checksAt(index).map(([path, value]) => {
      return `  expect(${subjectSource(state, path)}).toEqual(${expected(value, 1)})\n`
    })
    return `${comment}  state = ${call}\n${checks.join('')}`
  })
  return `${imports(plan, 'expect, test')}${reducerImport(plan)}
test(${quote(plan.title)}, () => {
  let state = ${isFresh(plan) ? INITIAL : given(plan.base, 1)}

${blocks.join('\n')}})
`
}

function loopTest(plan: TestPlan): string {
  return `${imports(plan, 'expect, test')}${reducerImport(plan)}import { ${isFresh(plan) ? '' : 'base, '}steps } from ${quote(plan.fixture!)}

const childOf = (parent, key) => (parent instanceof Map ? parent.get(key) : parent?.[key])

test(${quote(plan.title)}, () => {
  let state = ${isFresh(plan) ? INITIAL : 'base'}

  for (const { id, action, throws, becomes, checks = [] } of steps) {
    const reduce = () => reducer(state, typeof action === 'function' ? action(state) : action)
    if (throws) expect(reduce).toThrow()
    else state = action ? reduce() : becomes
    for (const [path, value] of checks) {
      const actual = path.reduce(childOf, state)
      expect({ id, path, value: actual }).toEqual({ id, path, value })
    }
  }
})
`
}

function fixture(plan: TestPlan): string {
  const checksAt = checker(plan)
  const steps = plan.steps.map((step, index) => {
    const { id, action, skipped, untraced, error } = step.entry
    if (skipped || untraced) return ''
    if (!runsReducer(runnable(step.entry)))
      return `  { id: ${id}, becomes: ${given(step.state, 1)} },\n`
    const rest = error === undefined ? `checks: ${expected(checksAt(index), 1)}` : 'throws: true'
    const held = heldAt(plan, index)
    const source = held.size > 0 ? `(state) => (${given(action, 1, held)})` : given(action, 1)
    return `  { id: ${id}, action: ${source}, ${rest} },\n`
  })
  const base = isFresh(plan) ? '' : `export const base = ${given(plan.base, 0)}\n\n`
  const text = `${base}export const steps = [\n${steps.join('')}]\n`
  return text.includes('expect.anything()') ? `${imports(plan, 'expect')}\n${text}` : text
}

/** Gives a step's checks: what its action changed, or the whole state if that is small or the last. */
function checker(plan: TestPlan): (index: number) => [Path, unknown][] {
  const { steps, ignored = [] } = plan
  const entries = steps.map(({ entry }) => entry)
  const leftOut = pathsLeftOut(entries, (position) => stateAt(plan, position))
  return (index) => {
    const { entry, state } = steps[index]!
    const masked = mask(state, ignored)
    const isLast = entries.slice(index + 1, index + 50).every((it) => it.skipped || it.error)
    const isWhole = leftOut[index]!.length === 0 && (isLast || sizeOf(state) <= SMALL_STATE)
    return (isWhole ? [[]] : checkedPaths(entry.patch, masked))
      .filter((path) => !isUnder(path, leftOut[index]!))
      .map((path) => [path, path.reduce(childAt, masked)])
  }
}

/** Unlike in a typed path, `size` is a key of a Map like any other. */
function childAt(parent: unknown, key: Key): unknown {
  return parent instanceof Map ? parent.get(key) : lookUp(parent, [key])
}

function subjectSource(state: unknown, path: Path): string {
  let source = 'state'
  let parent = state
  for (const key of path) {
    source += stepSource(key, parent instanceof Map)
    parent = childAt(parent, key)
  }
  return source
}

function stateAt({ base, steps }: TestPlan, position: number): unknown {
  return position === 0 ? base : steps[position - 1]!.state
}

function heldAt(plan: TestPlan, index: number): Map<unknown, string> {
  return heldSources(plan.steps[index]!.entry, stateAt(plan, index))
}

function isFresh({ base, startsFresh }: TestPlan): boolean {
  return !!startsFresh || base === undefined
}

function imports({ framework }: TestPlan, names: string): string {
  // Jest has them as globals.
  return framework === 'jest' ? '' : `import { ${names} } from 'vitest'\n`
}

function reducerImport({ reducer: { from, name } }: TestPlan): string {
  const binding =
    name === 'default' ? 'reducer' : name === 'reducer' ? '{ reducer }' : `{ ${name} as reducer }`
  return `import ${binding} from ${quote(from)}\n`
}

// A value that the recording only describes is given as `{}`, and matched by anything.
const given = (value: unknown, depth: number, known?: Map<unknown, string>): string =>
  toSource(value, { depth, width: 72, absent: '{}', known })
const expected = (value: unknown, depth: number): string =>
  toSource(value, { depth, width: 64, absent: 'expect.anything()' })
