import { ChevronDown, ChevronRight } from 'lucide-react'
import type { DragEvent, ReactNode } from 'react'
import { type Entry, throwerOf } from '../../../../core/history/entry.ts'
import type { History } from '../../../../core/history/history.ts'
import { NO_CHANGE, summaryAt } from '../../../../core/query/summary.ts'
import { preview } from '../../../../core/text/preview.ts'
import { formatCount, formatDuration, plural } from '../../../../core/text/units.ts'
import { useAppDispatch } from '../../store/hooks.ts'
import { ActionType } from '../../components/ActionType.tsx'
import { Button } from '../feedback/Button.tsx'
import { sendCommand, toggleSkip } from '../operations/commands.ts'
import { Outcome } from '../requests/Outcome.tsx'
import { travelTo } from '../travel/travel.ts'
import { useRecording, useSelection, useDisabledReason } from '../../store/view/hooks.ts'
import type { Row } from './rows.ts'

const DRAGGED = 'application/x-retrace-entry'

interface Props {
  row: Row
  index: number
  isActive: boolean
  isSelected: boolean
  /** While the app shows an earlier state: whether this is that state's row, or comes after it. */
  time: 'now' | 'later' | ''
  onSelect(index: number, extend: boolean): void
  onToggle(row: Row): void
  onHide(): void
}

export function HistoryRow(props: Props): ReactNode {
  const { row, index, isActive, isSelected, time, onSelect, onToggle, onHide } = props
  const dispatch = useAppDispatch()
  const { history, header, baseTime } = useRecording()
  const canDrag = !useDisabledReason('reorder')
  const { position, last, group, isMember } = row
  const entry = history.entries[position - 1]
  const request = group?.request
  const previous = history.entries[position - 2]
  const isTimed = entry && !entry.untimed && !previous?.untimed
  const gap = isTimed ? entry.time - (previous?.time ?? baseTime) : undefined
  const hasSummary = !!history.entries[last - 1] && !header.stateless && !entry?.skipped
  let summary = ''
  if (request?.args !== undefined) summary = preview(request.args, 50)
  else if (hasSummary) summary = summaryOfRow(history, row)

  const onDrop = (event: DragEvent): void => {
    const id = Number(event.dataTransfer.getData(DRAGGED))
    // A row takes the place of the one that it is dropped on.
    const isMovingDown = history.positionOf(id) < position
    const next = history.entries[isMovingDown ? last : Math.max(0, position - 1)]
    if (id) void dispatch(sendCommand({ type: 'reorder', id, beforeId: next?.id ?? null }))
  }

  return (
    <div
      id={`row-${index}`}
      role="row"
      aria-rowindex={index + 1}
      aria-selected={isSelected}
      className={`row entry ${time} ${entry?.skipped ? 'skipped' : ''} ${isMember ? 'member' : ''}`}
      draggable={canDrag && !!entry && !group}
      onClick={({ shiftKey }) => onSelect(index, shiftKey)}
      onDoubleClick={() => dispatch(travelTo(last))}
      onDragStart={({ dataTransfer }) => dataTransfer.setData(DRAGGED, String(entry?.id))}
      onDragOver={(event) => event.dataTransfer.types.includes(DRAGGED) && event.preventDefault()}
      onDrop={onDrop}
    >
      <span role="gridcell" className="id">
        {history.idAt(position)}
      </span>
      <span role="gridcell" className="line grow">
        {entry ? (
          <ActionType type={request?.name ?? entry.action.type} />
        ) : (
          <span className="muted">starting state</span>
        )}
        {request && <Outcome request={request} />}
        {group && (
          <Button
            className="tag expander"
            tabIndex={-1}
            aria-label={`${group.isOpen ? 'Fold' : 'Unfold'} ${group.count}`}
            aria-expanded={group.isOpen}
            onClick={() => onToggle(row)}
            onDoubleClick={(event) => event.stopPropagation()}
          >
            {!request && `×${formatCount(group.count)}`}
            {group.isOpen ? <ChevronDown size={11} /> : <ChevronRight size={11} />}
          </Button>
        )}
        {entry &&
          tagsOf(entry).map(([text, tone]) => (
            <span key={text} className={`tag ${tone}`}>
              {text}
            </span>
          ))}
        <span className="summary clip">{summary}</span>
      </span>
      <span role="gridcell" className="line tools">
        {isActive ? (
          <RowTools onHide={onHide} />
        ) : (
          gap !== undefined && !header.stateless && `${gap < 0 ? '' : '+'}${formatDuration(gap)}`
        )}
      </span>
    </div>
  )
}

/** A group shows the summary of its last entry. "No change" says so, as the others may have made one. */
function summaryOfRow(history: History, { position, last }: Row): string {
  const summary = summaryAt(history, last)
  return summary === NO_CHANGE && last > position ? `last: ${summary}` : summary
}

function RowTools({ onHide }: Pick<Props, 'onHide'>): ReactNode {
  const dispatch = useAppDispatch()
  const { recording, position, entry } = useSelection()
  const { can } = recording.header
  const jumpDisabledReason = useDisabledReason('jump')
  const skipDisabledReason = useDisabledReason('skip')
  return (
    <>
      {can.includes('jump') && (
        <Button
          disabledReason={jumpDisabledReason}
          title="Has the app show this state"
          onClick={() => dispatch(travelTo(position))}
        >
          Jump
        </Button>
      )}
      {entry && can.includes('skip') && (
        <Button
          disabledReason={skipDisabledReason}
          title="Recomputes the state without it"
          onClick={() => dispatch(toggleSkip())}
        >
          {entry.skipped ? 'Unskip' : 'Skip'}
        </Button>
      )}
      {entry && (
        <Button title="Hides this type from the list" onClick={onHide}>
          Hide
        </Button>
      )}
    </>
  )
}

function tagsOf(entry: Entry): [text: string, tone: string][] {
  const { error, warnings, differs, inherits, skipped, role, origin, action } = entry
  const has = (kind: string): boolean => !!warnings?.some((warning) => warning.kind === kind)
  // A mutation with `since` was found late, and any entry since then may have made it.
  const didMutate = warnings?.some(({ kind, since }) => kind === 'mutation' && since === undefined)
  const tags: [applies: unknown, text: string, tone: string][] = [
    [error !== undefined, `${throwerOf(entry)} threw`, 'bad'],
    [has('mutation'), didMutate ? 'mutated state' : 'mutation found', 'warn'],
    [has('equal-copy'), 'equal copy', 'warn'],
    [differs && !inherits, 'differs', 'warn'],
    [skipped, 'skipped', ''],
    [role === 'gap', `${plural(Number(action.missing), 'action')} missing`, 'warn'],
    [role === 'pause', 'while paused', ''],
    [origin === 'jump', 'caused by a jump', ''],
  ]
  return tags.filter(([applies]) => applies).map(([, text, tone]) => [text, tone])
}
