import { Fragment, type ReactNode } from 'react'
import { Group, Panel, Separator } from 'react-resizable-panels'
import { ErrorBoundary } from '../components/ErrorBoundary.tsx'
import { Details } from '../features/details/Details.tsx'
import { HistoryPane } from '../features/history/HistoryPane.tsx'
import { ProblemsProvider } from '../features/problems/ProblemsProvider.tsx'
import { panesResized } from '../store/settings/settings-slice.ts'
import { useIsNarrow, useSideIsShown } from '../store/settings/use-layout.ts'
import { TravelBar } from '../features/travel/TravelBar.tsx'
import { SidePane } from '../features/watch/SidePane.tsx'
import { RunBanners, ServerBanners } from './Banners.tsx'
import { KnownTypesProvider } from './KnownTypesProvider.tsx'
import { useAppDispatch, useAppSelector } from '../store/hooks.ts'

export function Workspace(): ReactNode {
  const dispatch = useAppDispatch()
  const isNarrow = useIsNarrow()
  const sideIsShown = useSideIsShown()
  const arrangement = isNarrow ? 'stacked' : sideIsShown ? 'three' : 'two'
  const layout = useAppSelector(({ settings }) => settings.layouts[arrangement])
  const panes = [
    { id: 'history', name: 'The history', size: '35%', content: <HistoryPane /> },
    { id: 'details', name: 'The details', size: undefined, content: <Details /> },
    ...(sideIsShown
      ? [{ id: 'side', name: 'The watches', size: '19%', content: <SidePane /> }]
      : []),
  ]
  return (
    <ProblemsProvider>
      <KnownTypesProvider>
        <ErrorBoundary name="The timeline">
          <TravelBar />
        </ErrorBoundary>
        <ServerBanners />
        <RunBanners />
        <Group
          key={arrangement}
          className="panes"
          orientation={isNarrow ? 'vertical' : 'horizontal'}
          defaultLayout={layout}
          onLayoutChanged={(shares) => dispatch(panesResized({ [arrangement]: shares }))}
        >
          {panes.map(({ id, name, size, content }, index) => (
            <Fragment key={id}>
              {index > 0 && (
                <Separator className="splitter" aria-label={`Resize ${name.toLowerCase()}`} />
              )}
              <Panel id={id} defaultSize={size} minSize={isNarrow ? 90 : 180}>
                <ErrorBoundary name={name}>{content}</ErrorBoundary>
              </Panel>
            </Fragment>
          ))}
        </Group>
      </KnownTypesProvider>
    </ProblemsProvider>
  )
}
