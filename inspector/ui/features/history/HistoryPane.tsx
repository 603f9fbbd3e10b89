import {
  type CSSProperties,
  type KeyboardEvent,
  type ReactNode,
  useCallback,
  useEffect,
  useEffectEvent,
  useRef,
  useState,
} from 'react'
import { hidingTerm } from '../../../../core/query/filter.ts'
import type { Recording } from '../../../../core/recording/recording.ts'
import { formatCount } from '../../../../core/text/units.ts'
import { useAppDispatch, useAppSelector } from '../../store/hooks.ts'
import { rowAfterKey } from '../../components/list-keys.ts'
import { type ListHandle, WindowedList } from '../../components/WindowedList.tsx'
import { moveSelected, toggleSkip } from '../operations/commands.ts'
import { travelTo } from '../travel/travel.ts'
import { useExamples, useSelection } from '../../store/view/hooks.ts'
import { selectPastPosition } from '../../store/view/selectors.ts'
import { useScan } from '../../store/view/use-scan.ts'
import { entrySelected, filterChanged, rangeSelected } from '../../store/view/view-slice.ts'
import { HistoryRow } from './HistoryRow.tsx'
import { type Row, Rows } from './rows.ts'
import './history.css'

export function HistoryPane(): ReactNode {
  const dispatch = useAppDispatch()
  const { filter, entry: chosenId, from } = useAppSelector(({ view }) => view)
  const isGrouping = useAppSelector(({ settings }) => settings.foldRows)
  const past = useAppSelector(selectPastPosition)
  const { recording, position, id, entry, range } = useSelection()
  const { history } = recording
  const examples = useExamples()
  const [opened, setOpened] = useState<ReadonlySet<number>>(new Set())
  /** The row that was last selected. The entry cannot tell: a group and its last member share one. */
  const [picked, setPicked] = useState(-1)
  const create = useCallback(
    ({ history }: Recording) => new Rows(history, filter, isGrouping ? opened : undefined),
    [filter, isGrouping, opened],
  )
  const { result, progress } = useScan(create)
  const { rows, hidden, error } = result
  const list = useRef<ListHandle>(null)
  const active = rows[picked]?.last === position ? picked : result.indexOf(position)
  const nowRow = past === undefined ? Infinity : result.nearest(past)

  const reveal = useEffectEvent(() =>
    list.current?.reveal(active < 0 ? result.nearest(position) : active),
  )
  const isReady = progress === undefined
  useEffect(() => reveal(), [chosenId, isReady])

  const select = (index: number, extend = false): void => {
    const { position: first, last } = rows[index]!
    const entry = history.idAt(extend && first < position ? first : last)
    setPicked(index)
    dispatch(extend ? rangeSelected({ from: from ?? id, entry }) : entrySelected(entry))
  }
  const toggle = ({ position }: Row): void => {
    const next = new Set(opened)
    if (!next.delete(position)) next.add(position)
    setOpened(next)
  }
  const hide = (): void => {
    if (entry) dispatch(filterChanged(`${filter} ${hidingTerm(String(entry.action.type))}`.trim()))
  }

  const onKeyDown = (event: KeyboardEvent): void => {
    const { key, altKey, shiftKey, ctrlKey, metaKey } = event
    if (ctrlKey || metaKey || (event.target !== event.currentTarget && key === 'Enter')) return
    const row = rows[active]
    const next = rowAfterKey(
      key,
      active < 0 ? result.nearest(position) : active,
      rows.length,
      list.current?.pageSize,
    )
    if (altKey && (key === 'ArrowUp' || key === 'ArrowDown'))
      dispatch(moveSelected(key === 'ArrowUp' ? -1 : 1))
    else if (key === 'End' && !shiftKey && past === undefined) dispatch(entrySelected(null))
    else if (next !== undefined) select(next, shiftKey)
    else if (key === 'Enter') dispatch(travelTo(position))
    else if (key === 's') dispatch(toggleSkip())
    else if (key === 'h') hide()
    else if (row?.group && key === (row.group.isOpen ? 'ArrowLeft' : 'ArrowRight')) toggle(row)
    else return
    if (next !== undefined && !altKey) list.current?.reveal(next)
    event.preventDefault()
  }

  const timeOf = (index: number): 'now' | 'later' | '' => {
    if (index === nowRow) return 'now'
    return index > nowRow ? 'later' : ''
  }

  const idWidth = `${Math.max(4, String(history.idAt(history.entries.length)).length)}ch`
  return (
    <section
      className="column"
      aria-label="History"
      style={{ '--id-width': idWidth } as CSSProperties}
    >
      <div className="bar">
        <input
          id="filter"
          className="field grow mono"
          aria-label="Filter actions"
          aria-invalid={!!error}
          placeholder={`Filter: ${examples.filter}`}
          spellCheck={false}
          value={filter}
          onChange={({ target }) => dispatch(filterChanged(target.value))}
          onKeyDown={({ key }) => (key === 'Enter' || key === 'ArrowDown') && list.current?.focus()}
        />
        {!isReady && <progress className="scanning" aria-label="Filtering" value={progress} />}
        {hidden > 0 && <span className="muted">{formatCount(hidden)} hidden</span>}
      </div>
      {error && (
        <p className="banner bad" role="alert">
          {error}
        </p>
      )}
      <WindowedList
        ref={list}
        role="grid"
        aria-label="Actions"
        aria-rowcount={rows.length}
        aria-multiselectable
        follow
        count={rows.length}
        rowHeight={24}
        active={{ index: active, id: `row-${active}` }}
        onKeyDown={onKeyDown}
        renderRow={(index) => {
          const row = rows[index]!
          const isInRange = !!range && row.last >= range.start && row.position <= range.end
          return (
            <HistoryRow
              key={index}
              row={row}
              index={index}
              isActive={index === active}
              isSelected={index === active || isInRange}
              time={timeOf(index)}
              onSelect={select}
              onToggle={toggle}
              onHide={hide}
            />
          )
        }}
      />
    </section>
  )
}
