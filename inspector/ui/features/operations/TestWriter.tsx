import { type ReactNode, useMemo, useState } from 'react'
import { applyPatch } from '../../../../core/patch/draft.ts'
import type { Step } from '../../../../core/recording/format.ts'
import { writeTest } from '../../../../core/regression/test-source.ts'
import { plural } from '../../../../core/text/units.ts'
import { useAppDispatch } from '../../store/hooks.ts'
import { copyText } from '../../store/tasks/run-task.ts'
import { useSelection } from '../../store/view/hooks.ts'
import { selectedEntries } from '../../store/view/selectors.ts'
import { save } from './files.ts'

const SHOWN_LENGTH = 20_000

export function TestWriter(): ReactNode {
  const dispatch = useAppDispatch()
  // The selection as it was on opening, so that new actions do not change the test.
  const [selection] = useState(useSelection())
  const [from, setFrom] = useState('./reducer')
  const [isJest, setIsJest] = useState(false)
  const entries = useMemo(() => selectedEntries(selection), [selection])
  const test = useMemo(() => {
    const { history } = selection.recording
    const base = history.stateAt(Math.max(0, history.positionOf(entries[0]?.id ?? 0) - 1))
    const steps: Step[] = []
    for (const entry of entries)
      steps.push({ entry, state: applyPatch(steps.at(-1)?.state ?? base, entry.patch) })
    const title =
      entries.length === 1 ? String(entries[0]!.action.type) : `${entries.length} recorded actions`
    const framework = isJest ? 'jest' : 'vitest'
    return writeTest({ title, base, steps, reducer: { from, name: 'default' }, framework }).test
  }, [selection, entries, from, isJest])

  if (entries.length === 0)
    return <p className="muted">Select an action first, or shift-click a range.</p>
  return (
    <>
      <div className="line">
        <label className="line grow">
          Reducer
          <input
            className="field grow mono"
            value={from}
            onChange={({ target }) => setFrom(target.value)}
          />
        </label>
        <label className="line">
          <input
            type="checkbox"
            checked={isJest}
            onChange={({ target }) => setIsJest(target.checked)}
          />
          Jest
        </label>
      </div>
      <pre className="raw boxed" tabIndex={0} role="region" aria-label="Test source">
        {test.slice(0, SHOWN_LENGTH)}
        {test.length > SHOWN_LENGTH && '\n… Copy or download it to get the rest.'}
      </pre>
      <div className="line">
        <span className="muted grow">
          {plural(entries.length, 'action')}. Shift-click in the history for a range.
        </span>
        <button className="btn" onClick={() => save('recorded.test.js', new Blob([test]))}>
          Download
        </button>
        <button className="btn go" onClick={() => dispatch(copyText(() => test, 'the test'))}>
          Copy
        </button>
      </div>
    </>
  )
}
