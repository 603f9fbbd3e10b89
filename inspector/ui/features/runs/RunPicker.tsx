import { ChevronDown, ChevronRight } from 'lucide-react'
import { type ReactNode, useMemo, useState } from 'react'
import {
  Autocomplete,
  Button,
  Header,
  Input,
  Menu,
  MenuItem,
  MenuSection,
  MenuTrigger,
  Popover,
  SearchField,
  Separator,
  SubmenuTrigger,
} from 'react-aria-components'
import { groupBy } from '../../../../core/runs/lists.ts'
import { appsOf, type ListedRun, type Load } from '../../../../core/runs/loads.ts'
import { appName, collapseRuns, runtimeName, storeLabel } from '../../../../core/runs/names.ts'
import { plural } from '../../../../core/text/units.ts'
import { ClipStart } from '../../components/ClipStart.tsx'
import { ChoiceContent } from '../../components/Menu.tsx'
import { chooseRun } from '../../store/connection/follow-server.ts'
import { dialogOpened } from '../../store/dialog-slice.ts'
import { useAppDispatch, useAppSelector } from '../../store/hooks.ts'
import { selectIsLive, selectSummary } from '../../store/view/selectors.ts'
import { loadName, ordinalOf, runName } from './run-name.ts'
import './runs.css'

const SHOWN_APPS = 12
/** For each runtime, so that an app's workers do not displace its pages. */
const SHOWN_LOADS = 5
const SHOWN_STORES = 8
const COLLAPSED_STORES = 200

export function RunPicker(): ReactNode {
  const sessions = useAppSelector(({ connection }) => connection.sessions)
  const shown = useAppSelector(selectSummary)
  const isLive = useAppSelector(selectIsLive)
  const ordinal = useMemo(() => shown && ordinalOf(shown, sessions), [shown, sessions])
  if (sessions.length === 0) return null
  const runtime = shown?.place?.runtime
  const where = runtime === 'server' || runtime === 'worker' ? `${runtimeName(runtime)}, ` : ''
  return (
    <MenuTrigger>
      <Button className="btn picker">
        <i className={`dot ${isLive ? 'on' : ''}`} />
        <span className="clip">{shown?.app ?? 'Choose a run'}</span>
        {ordinal && <span>{ordinal}</span>}
        {shown && (
          <span className="muted clip">
            · {where}
            {runName(shown)}
          </span>
        )}
        <ChevronDown size={13} />
      </Button>
      <Popover className="popover run-menu" placement="bottom start" offset={4}>
        <RunMenu />
      </Popover>
    </MenuTrigger>
  )
}

function RunMenu(): ReactNode {
  const dispatch = useAppDispatch()
  const sessions = useAppSelector(({ connection }) => connection.sessions)
  const loads = appsOf(sessions)
    .slice(0, SHOWN_APPS)
    .flatMap((app) => groupBy(app, ({ runtime }) => runtime))
    .flatMap((kind) => kind.slice(0, SHOWN_LOADS))
  const all = {
    label: 'All runs',
    hint: 'Name, pin or delete them',
    run: () => dispatch(dialogOpened({ name: 'runs' })),
  }
  return (
    <Menu className="menu">
      {loads.map((load) => (
        <LoadSection key={load.id} load={load} />
      ))}
      <Separator />
      <MenuItem className="menu-item" textValue={all.label} onAction={all.run}>
        <ChoiceContent choice={all} />
      </MenuItem>
    </Menu>
  )
}

function LoadSection({ load }: { load: Load }): ReactNode {
  const shownId = useAppSelector(({ view }) => view.session)
  const { shown, collapsed } = collapseRuns(load, SHOWN_STORES, shownId)
  return (
    <MenuSection>
      <Header className="load-name">
        <ClipStart text={appName(load)} /> <span>· {loadName(load)}</span>
      </Header>
      {shown.map((run) => (
        <RunItem key={run.id} run={run} load={load} />
      ))}
      {collapsed.map(({ role, title, runs }) => (
        <SubmenuTrigger key={role}>
          <MenuItem className="menu-item expander" textValue={title}>
            <ChoiceContent
              choice={{ label: title, checked: runs.some(({ id }) => id === shownId), run() {} }}
            />
            <ChevronRight size={13} />
          </MenuItem>
          <Popover className="popover run-menu">
            <StoreMenu runs={runs} load={load} />
          </Popover>
        </SubmenuTrigger>
      ))}
    </MenuSection>
  )
}

/** The stores of a collapsed group, under a search field if they are many. */
function StoreMenu({ runs, load }: { runs: ListedRun[]; load: Load }): ReactNode {
  const [text, setText] = useState('')
  const wanted = text.trim().toLowerCase()
  const found = wanted
    ? runs.filter((run) => itemLabel(run, load).toLowerCase().includes(wanted))
    : runs
  const menu = (
    <Menu className="menu" renderEmptyState={() => <p className="empty">No store matches.</p>}>
      {found.slice(0, COLLAPSED_STORES).map((run) => (
        <RunItem key={run.id} run={run} load={load} />
      ))}
    </Menu>
  )
  if (runs.length <= SHOWN_STORES) return menu
  return (
    <div className="store-search">
      <Autocomplete inputValue={text} onInputChange={setText}>
        <SearchField className="search" aria-label="Find a store" autoFocus>
          <Input className="field" placeholder="Find a store by name or number" />
        </SearchField>
        {menu}
      </Autocomplete>
    </div>
  )
}

function itemLabel(run: ListedRun, load: Load): string {
  const name = storeLabel(run, load)
  return run.label ? `${name} · ${run.label}` : name
}

function RunItem({ run, load }: { run: ListedRun; load: Load }): ReactNode {
  const dispatch = useAppDispatch()
  const isShown = useAppSelector(({ view }) => view.session === run.id)
  const choice = {
    label: itemLabel(run, load),
    hint: `${plural(run.actions, 'action')}${run.live ? ', connected' : ''}${run.pinned ? ', pinned' : ''}`,
    checked: isShown,
    run: () => dispatch(chooseRun(run.id)),
  }
  return (
    <MenuItem id={run.id} className="menu-item" textValue={choice.label} onAction={choice.run}>
      <ChoiceContent choice={choice} />
    </MenuItem>
  )
}
