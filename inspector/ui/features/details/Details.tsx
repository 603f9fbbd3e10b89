import type { ComponentType, ReactNode } from 'react'
import { Tab, TabList, TabPanel, Tabs } from 'react-aria-components'
import { useAppDispatch, useAppSelector } from '../../store/hooks.ts'
import { ChartPanel } from '../chart/ChartPanel.tsx'
import { ErrorBoundary } from '../../components/ErrorBoundary.tsx'
import { Dispatcher } from '../dispatcher/Dispatcher.tsx'
import { ProblemsPanel } from '../problems/ProblemsPanel.tsx'
import { useProblems } from '../problems/use-problems.ts'
import { RequestsPanel } from '../requests/RequestsPanel.tsx'
import { useSideIsShown } from '../../store/settings/use-layout.ts'
import { TracePanel } from '../trace/TracePanel.tsx'
import { useRecording } from '../../store/view/hooks.ts'
import { tabChosen } from '../../store/view/view-slice.ts'
import { SidePane } from '../watch/SidePane.tsx'
import { EntryHeading } from './EntryHeading.tsx'
import { type TabId, tabNames } from './tabs.ts'
import { ActionPanel, DiffPanel, StatePanel } from './TreePanels.tsx'
import './details.css'

const panels: Record<TabId, ComponentType> = {
  diff: DiffPanel,
  action: ActionPanel,
  state: StatePanel,
  requests: RequestsPanel,
  chart: ChartPanel,
  trace: TracePanel,
  problems: ProblemsPanel,
  watch: SidePane,
}
const NEED_STATES: TabId[] = ['diff', 'state', 'chart']

export function Details(): ReactNode {
  const dispatch = useAppDispatch()
  const { header } = useRecording()
  const { tab: wanted, entry } = useAppSelector(({ view }) => view)
  const showDispatcher = useAppSelector(({ settings }) => settings.showDispatcher)
  const sideIsShown = useSideIsShown()
  const problems = useProblems().all.length
  const tabs = (Object.keys(tabNames) as TabId[]).filter((id) => id !== 'watch' || !sideIsShown)
  const tab = tabs.find((id) => id === wanted) ?? 'diff'
  const Panel = panels[tab]

  return (
    <div className="column">
      <Tabs
        className="column"
        selectedKey={tab}
        onSelectionChange={(id) => dispatch(tabChosen(String(id)))}
      >
        <TabList className="bar tabs" aria-label="Details">
          {tabs.map((id) => (
            <Tab key={id} id={id} className="tab">
              {tabNames[id]}
              {id === 'problems' && problems > 0 && <span className="tag warn">{problems}</span>}
            </Tab>
          ))}
        </TabList>
        <TabPanel key={tab} id={tab} className="column">
          <ErrorBoundary name={`The ${tabNames[tab]} tab`} resetKey={`${tab} ${entry}`}>
            <EntryHeading />
            {header.stateless && NEED_STATES.includes(tab) ? (
              <p className="empty">This file has no states. The Action tab shows what it has.</p>
            ) : (
              <Panel />
            )}
          </ErrorBoundary>
        </TabPanel>
      </Tabs>
      {showDispatcher && header.can.includes('dispatch') && (
        <ErrorBoundary name="The dispatcher">
          <Dispatcher />
        </ErrorBoundary>
      )}
    </div>
  )
}
