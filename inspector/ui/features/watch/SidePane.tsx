import { Plus } from 'lucide-react'
import { type ReactNode, useState } from 'react'
import { SelectorSeries, valueAtPosition } from '../../../../core/query/series.ts'
import type { Recording } from '../../../../core/recording/recording.ts'
import { formatPath, parsePath } from '../../../../core/text/path.ts'
import { messageOf } from '../../../../core/values/opaque.ts'
import { useAppDispatch, useAppSelector } from '../../store/hooks.ts'
import { useExamples, useSelection } from '../../store/view/hooks.ts'
import { useScan } from '../../store/view/use-scan.ts'
import { BlameList } from './BlameList.tsx'
import { watchAdded } from '../../store/watches-slice.ts'
import { PathWatch, WatchRow } from './WatchRow.tsx'
import './watch.css'

const create = (recording: Recording): SelectorSeries => new SelectorSeries(recording)

export function SidePane(): ReactNode {
  const { recording, position } = useSelection()
  const { app } = recording.header
  const watches = useAppSelector(({ watches }) => watches.list).filter((watch) => watch.app === app)
  const blame = useAppSelector(({ sidePane }) => sidePane.blame)
  const selectors = [...useScan(create).result.points]
  const [isAdding, setIsAdding] = useState(false)
  return (
    <section className="column" aria-label="Watch">
      <div className="bar">
        <h2 className="caption grow">Watch</h2>
        <button
          className="flat icon"
          aria-label="Watch a path"
          title="Watch a path"
          onClick={() => setIsAdding(!isAdding)}
        >
          <Plus size={14} />
        </button>
      </div>
      <div className="watches">
        {isAdding && <NewWatch app={app} onDone={() => setIsAdding(false)} />}
        {watches.map((watch) => (
          <PathWatch key={watch.path} watch={watch} />
        ))}
        {selectors.map(([name, points]) => (
          <WatchRow
            key={name}
            kind="selectors"
            name={name}
            points={points}
            value={valueAtPosition(points, position)}
          />
        ))}
      </div>
      {blame ? (
        <BlameList key={JSON.stringify(blame)} {...blame} />
      ) : (
        <p className="empty">
          Point at a value in Diff or State. Watch pins it here, and History lists the actions that
          changed it.
        </p>
      )}
    </section>
  )
}

function NewWatch({ app, onDone }: { app: string; onDone(): void }): ReactNode {
  const dispatch = useAppDispatch()
  const examples = useExamples()
  const [error, setError] = useState<string>()
  const add = (text: string): void => {
    try {
      dispatch(watchAdded({ app, path: formatPath(parsePath(text)) }))
      onDone()
    } catch (thrown) {
      setError(messageOf(thrown))
    }
  }
  return (
    <div className="watch">
      <input
        className="field mono"
        aria-label="Path to watch"
        placeholder={examples.path}
        autoFocus
        onKeyDown={({ key, currentTarget }) =>
          key === 'Enter' ? add(currentTarget.value) : key === 'Escape' && onDone()
        }
      />
      {error && (
        <p className="danger" role="alert">
          {error}
        </p>
      )}
    </div>
  )
}
