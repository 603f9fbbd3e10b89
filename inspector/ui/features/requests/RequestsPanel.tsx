import { type ReactNode, useMemo } from 'react'
import { cachedQueries } from '../../../../core/query/query-cache.ts'
import type { Recording } from '../../../../core/recording/recording.ts'
import { preview } from '../../../../core/text/preview.ts'
import { useAppDispatch } from '../../store/hooks.ts'
import { ActionType } from '../../components/ActionType.tsx'
import { PickList } from '../../components/PickList.tsx'
import { pathRevealed } from '../../store/tree-slice.ts'
import { useSelectedState, useSelection } from '../../store/view/hooks.ts'
import { useScan } from '../../store/view/use-scan.ts'
import { entrySelected } from '../../store/view/view-slice.ts'
import { Outcome } from './Outcome.tsx'
import { Waterfall } from './waterfall.ts'
import './requests.css'

const create = ({ history }: Recording): Waterfall => new Waterfall(history)

export function RequestsPanel(): ReactNode {
  const dispatch = useAppDispatch()
  const { entry } = useSelection()
  const { requests, spans, length } = useScan(create).result
  const { all } = requests
  if (all.length === 0)
    return (
      <p className="empty">
        No requests yet. Those of createAsyncThunk and RTK Query show up here.
      </p>
    )
  const percent = (time: number): string => `${(100 * time) / (length || 1)}%`
  return (
    <>
      <PickList
        label="Requests"
        count={all.length}
        selected={all.findLastIndex(
          ({ first, last }) => first === entry || (!!last && last === entry),
        )}
        onPick={(index) => dispatch(entrySelected((all[index]!.last ?? all[index]!.first).id))}
        renderItem={(index) => {
          const request = all[index]!
          const { start, end = length } = spans.get(request)!
          const { name, args, invalidated, first, outcome, isStale } = request
          const keys = invalidated?.keys.join(', ')
          return (
            <>
              <span className="id">{first.id}</span>
              <span className="line request">
                <ActionType type={name} />
                <Outcome request={request} />
                <span className="muted clip grow" title={keys}>
                  {invalidated && keys
                    ? `${invalidated.isShared ? 'may have invalidated' : 'invalidated'} ${keys}`
                    : args !== undefined && preview(args, 50)}
                </span>
              </span>
              <span className="lane">
                <i
                  className={isStale ? 'stale' : outcome}
                  style={{ left: percent(start), width: percent(end - start) }}
                />
              </span>
            </>
          )
        }}
      />
      <QueryCache />
    </>
  )
}

function QueryCache(): ReactNode {
  const dispatch = useAppDispatch()
  const { id } = useSelection()
  const state = useSelectedState()
  const queries = useMemo(() => cachedQueries(state), [state])
  if (queries.length === 0) return null
  return (
    <>
      <h2 className="bar caption divided">RTK Query cache at #{id}</h2>
      <PickList
        label="Cached queries"
        count={queries.length}
        onPick={(index) => dispatch(pathRevealed(queries[index]!.path))}
        renderItem={(index) => {
          const { key, status, tags } = queries[index]!
          return (
            <>
              <span className="clip cache-key">{key}</span>
              <span className={`tag ${{ fulfilled: 'ok', rejected: 'bad' }[status] ?? ''}`}>
                {status}
              </span>
              <span className="muted clip grow">{tags.join(', ')}</span>
            </>
          )
        }}
      />
    </>
  )
}
