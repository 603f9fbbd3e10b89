import { runsReducer } from '../history/rerun.ts'
import type { Patch } from '../patch/patch.ts'
import { sizeOf } from '../query/sizes.ts'
import type { Step } from '../recording/format.ts'
import { printable, quote } from '../text/escape.ts'
import { lookUp } from '../text/keys.ts'
import { formatPath } from '../text/path.ts'
import { toSource } from '../text/source.ts'
import type { Path } from '../values/path.ts'
import { mask } from './mask.ts'
import { runnable } from './start.ts'

export interface TestPlan {
  title: string
  /** The state to start from; undefined starts from the reducer's own. */
  base: unknown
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

/** A test that runs recorded actions through a reducer, and asserts the recorded results. */
export function writeTest(plan: TestPlan): { test: string; fixture?: string } {
  const inline = plan.steps.length > MAX_INLINE_STEPS && plan.fixture ? undefined : inlineTest(plan)
  if (inline && (!plan.fixture || inline.length <= MAX_INLINE_LENGTH)) return { test: inline }
  return { test: loopTest(plan), fixture: fixture(plan) }
}

function inlineTest(plan: TestPlan): string {
  const blocks = plan.steps.map((step, index) => {
    const { entry, state } = step
    const comment = `  // #${entry.id} ${printable(String(entry.action.type)).slice(0, 80)}\n`
    if (entry.skipped) return `${comment}  // It was skipped.\n`
    if (!runsReducer(runnable(entry))) return `${comment}  state = ${given(state, 1)}\n`
    const call = `reducer(state, ${given(entry.action, 1)})`
    if (entry.error !== undefined) return `${comment}  expect(() => ${call}).toThrow()\n`
    const checks = checksOf(step, plan, index).map(([path, value]) => {
      const subject = formatPath(['state', ...path])
      return `  expect(${subject}).toEqual(${expected(value, 1)})\n`
    })
    return `${comment}  state = ${call}\n${checks.join('')}`
  })
  return `${imports(plan, 'expect, test')}${reducerImport(plan)}
test(${quote(plan.title)}, () => {
  let state = ${start(plan, given(plan.base, 1))}

${blocks.join('\n')}})
`
}

function loopTest(plan: TestPlan): string {
  return `${imports(plan, 'expect, test')}${reducerImport(plan)}import { ${plan.base === undefined ? '' : 'base, '}steps } from ${quote(plan.fixture!)}

test(${quote(plan.title)}, () => {
  let state = ${start(plan, 'base')}

  for (const { id, action, throws, becomes, checks = [] } of steps) {
    if (throws) expect(() => reducer(state, action)).toThrow()
    else state = action ? reducer(state, action) : becomes
    for (const [path, value] of checks) {
      const actual = path.reduce((parent, key) => parent?.[key], state)
      expect({ id, path, value: actual }).toEqual({ id, path, value })
    }
  }
})
`
}

function fixture(plan: TestPlan): string {
  const steps = plan.steps.map((step, index) => {
    const { id, action, skipped, error } = step.entry
    if (skipped) return ''
    if (!runsReducer(runnable(step.entry)))
      return `  { id: ${id}, becomes: ${given(step.state, 1)} },\n`
    const rest =
      error === undefined ? `checks: ${expected(checksOf(step, plan, index), 1)}` : 'throws: true'
    return `  { id: ${id}, action: ${given(action, 1)}, ${rest} },\n`
  })
  const text = `export const base = ${given(plan.base, 0)}\n\nexport const steps = [\n${steps.join('')}]\n`
  return text.includes('expect.anything()') ? `${imports(plan, 'expect')}\n${text}` : text
}

/** What an action changed; and the whole state if it is small, or the last. */
function checksOf({ entry, state }: Step, plan: TestPlan, index: number): [Path, unknown][] {
  const masked = mask(state, plan.ignored ?? [])
  const isLast = plan.steps
    .slice(index + 1, index + 50)
    .every((it) => it.entry.skipped || it.entry.error)
  if (isLast || sizeOf(state) <= SMALL_STATE) return [[[], masked]]
  return changedFields(entry.patch, []).map((path) => [path, lookUp(masked, path)])
}

function changedFields(patch: Patch | undefined, path: Path): Path[] {
  if (!patch) return []
  if (patch.op === 'set' || patch.kind !== 'object') return [path]
  return [
    ...patch.children.flatMap(([key, child]) => changedFields(child, [...path, key])),
    ...(patch.removed ?? []).map((key) => [...path, key]),
  ]
}

function start({ base }: TestPlan, source: string): string {
  return base === undefined ? `reducer(undefined, { type: '@@INIT' })` : source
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
const given = (value: unknown, depth: number): string =>
  toSource(value, { depth, width: 72, absent: '{}' })
const expected = (value: unknown, depth: number): string =>
  toSource(value, { depth, width: 64, absent: 'expect.anything()' })
