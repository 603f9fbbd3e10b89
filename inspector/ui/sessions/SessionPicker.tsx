import { ChevronDown } from 'lucide-react'
import type { ReactNode } from 'react'
import { plural } from '../../../core/text/units.ts'
import { dialogOpened } from '../app/dialog-slice.ts'
import { useAppDispatch, useAppSelector } from '../app/hooks.ts'
import { Menu } from '../components/Menu.tsx'
import { selectIsLive, selectSummary } from '../view/selectors.ts'
import { sessionOpened } from '../view/view-slice.ts'
import { byApp, runName } from './run-name.ts'
import './sessions.css'

const SHOWN_APPS = 12
const SHOWN_RUNS = 5

export function SessionPicker(): ReactNode {
  const dispatch = useAppDispatch()
  const sessions = useAppSelector(({ connection }) => connection.sessions)
  const shown = useAppSelector(selectSummary)
  const isLive = useAppSelector(selectIsLive)
  if (sessions.length === 0) return null
  const groups = byApp(sessions)
    .slice(0, SHOWN_APPS)
    .map(([app, runs]) =>
      runs.slice(0, SHOWN_RUNS).map((run) => ({
        label: `${app.slice(0, 60)} · ${runName(run)}`,
        hint: `${plural(run.actions, 'action')}${run.live ? ', connected' : ''}${run.pinned ? ', pinned' : ''}`,
        checked: run.id === shown?.id,
        run: () => dispatch(sessionOpened(run.id)),
      })),
    )
  const all = {
    label: 'All runs',
    hint: 'Name, pin or delete them',
    run: () => dispatch(dialogOpened({ name: 'runs' })),
  }
  return (
    <Menu className="btn picker" groups={[...groups, [all]]}>
      <i className={`dot ${isLive ? 'on' : ''}`} />
      <span className="clip">{shown?.app ?? 'Choose a run'}</span>
      {shown && <span className="muted clip">· {runName(shown)}</span>}
      <ChevronDown size={13} />
    </Menu>
  )
}
