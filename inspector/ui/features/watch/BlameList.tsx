import { CodeXml, X } from 'lucide-react'
import { type ReactNode, useCallback } from 'react'
import { Blame } from '../../../../core/query/blame.ts'
import { mutatedSince } from '../../../../core/query/late-mutations.ts'
import { indexAt } from '../../../../core/query/series.ts'
import type { Recording } from '../../../../core/recording/recording.ts'
import { describePath } from '../../../../core/text/path.ts'
import type { Path } from '../../../../core/values/path.ts'
import { ClipStart } from '../../components/ClipStart.tsx'
import { useAppDispatch, useAppSelector } from '../../store/hooks.ts'
import { blameAsked } from '../../store/side-pane-slice.ts'
import { Button } from '../feedback/Button.tsx'
import { PickList } from '../../components/PickList.tsx'
import { Preview } from '../../components/Preview.tsx'
import { slicePrefix } from '../../components/slice-color.ts'
import { showWrittenLine } from '../trace/rerun.ts'
import { useSelection, useDisabledReason } from '../../store/view/hooks.ts'
import { useScan } from '../../store/view/use-scan.ts'
import { entrySelected } from '../../store/view/view-slice.ts'

/** The actions that changed a value, newest first. */
export function BlameList({ path, id }: { path: Path; id: number }): ReactNode {
  const dispatch = useAppDispatch()
  const { position, recording } = useSelection()
  const canRerun = recording.header.can.includes('replay')
  const rerunDisabledReason = useDisabledReason('replay')
  const showsWrittenLine = useAppSelector(
    ({ trace, view }) => view.tab === 'trace' && trace.writtenLine !== undefined,
  )
  const create = useCallback(
    ({ history }: Recording) => {
      const anchor = history.positionOf(id)
      return new Blame(history, path, anchor < 0 ? undefined : anchor)
    },
    [path, id],
  )
  const { result: blame, progress } = useScan(create)
  const { hits } = blame
  // The hits are oldest first, and the rows newest first.
  const flipped = (index: number): number => hits.length - 1 - index
  const current = indexAt(hits, position)
  const marked = hits[current]
  const name = describePath(path)
  return (
    <>
      <div className="bar" aria-busy={progress !== undefined}>
        <h2 className="caption">History of</h2>
        <ClipStart className="mono grow" text={name} />
        {marked && canRerun && (
          <Button
            className="flat icon"
            aria-label="Line"
            title={`Shows the reducer's line that wrote this value in #${marked.entry.id}`}
            disabledReason={rerunDisabledReason}
            onClick={() => dispatch(showWrittenLine(marked.entry.id, marked.path))}
          >
            <CodeXml size={13} />
          </Button>
        )}
        <button
          className="flat icon"
          aria-label="Close the history"
          onClick={() => dispatch(blameAsked(undefined))}
        >
          <X size={14} />
        </button>
      </div>
      {hits.length === 0 ? (
        <p className="empty">{progress === undefined ? 'No action changed it.' : 'Searching…'}</p>
      ) : (
        <PickList
          label={`History of ${name}`}
          count={hits.length}
          selected={current < 0 ? -1 : flipped(current)}
          onPick={(index) => {
            const { entry, path } = hits[flipped(index)]!
            dispatch(showsWrittenLine ? showWrittenLine(entry.id, path) : entrySelected(entry.id))
          }}
          renderItem={(index) => {
            const hit = hits[flipped(index)]!
            const type = String(hit.entry.action.type)
            const since = mutatedSince(hit.entry, hit.path)
            return (
              <>
                <span className="id">{hit.entry.id}</span>
                {since === undefined ? (
                  <ClipStart
                    className="grow"
                    text={type.slice(slicePrefix(type).length) || type}
                    title={type}
                  />
                ) : (
                  <span
                    className="clip grow muted"
                    title={`It was mutated at some point after #${since}, and up to ${type}`}
                  >
                    mutated after #{since}
                  </span>
                )}
                <span className="clip watched">
                  <Preview value={blame.valueOf(hit)} max={16} />
                </span>
                {canRerun && !rerunDisabledReason && (
                  // ARIA allows no button in an option. The keyboard uses the Line button above.
                  <span
                    className="flat icon"
                    aria-hidden
                    title="Shows the reducer's line that wrote this value"
                    onClick={(event) => {
                      event.stopPropagation()
                      void dispatch(showWrittenLine(hit.entry.id, hit.path))
                    }}
                  >
                    <CodeXml size={13} />
                  </span>
                )}
              </>
            )
          }}
        />
      )}
    </>
  )
}
