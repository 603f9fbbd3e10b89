import { Command } from 'cmdk'
import { type ReactNode, useState } from 'react'
import { useStore } from 'react-redux'
import { quote } from '../../../../core/text/escape.ts'
import { describePath } from '../../../../core/text/path.ts'
import { preview } from '../../../../core/text/preview.ts'
import { dialogClosed } from '../../store/dialog-slice.ts'
import { useAppDispatch } from '../../store/hooks.ts'
import type { RootState } from '../../store/root-reducer.ts'
import { type Choice, ChoiceContent } from '../../components/Menu.tsx'
import { tabNames } from '../details/tabs.ts'
import { useChoices } from '../operations/use-choices.ts'
import { togglePlay, travelTo } from '../travel/travel.ts'
import { pathRevealed } from '../../store/tree-slice.ts'
import { useSearch } from '../tree/use-search.ts'
import { selectSelection } from '../../store/view/selectors.ts'
import { entrySelected, filterChanged, tabChosen } from '../../store/view/view-slice.ts'
import './palette.css'

const SHOWN_HITS = 8

export function Palette(): ReactNode {
  const dispatch = useAppDispatch()
  const store = useStore<RootState>()
  const [text, setText] = useState('')
  // It searches the state as it was on opening, however busy the app is.
  const [{ history, state }] = useState(() => {
    const { recording, position = 0 } = selectSelection(store.getState()) ?? {}
    return { history: recording?.history, state: recording?.history.stateAt(position) }
  })
  const wanted = text.trim()
  const hits = useSearch(state, history ? wanted : '', SHOWN_HITS) ?? []
  const id = Number(/^#?(\d+)$/.exec(wanted)?.[1])

  const inRun: Choice[] = [
    { label: 'Back to latest', keys: 'L', run: () => dispatch(travelTo(Infinity)) },
    { label: 'Play', keys: 'P', run: () => dispatch(togglePlay()) },
    ...Object.entries(tabNames).map(([tab, name]) => ({
      label: `Show ${name}`,
      run: () => dispatch(tabChosen(tab)),
    })),
  ]
  const commands = [...Object.values(useChoices()).flat(), ...(history ? inRun : [])]
  const groups: Record<string, Choice[]> = {
    Commands: commands.filter(({ label }) => label.toLowerCase().includes(wanted.toLowerCase())),
    Actions:
      history && wanted
        ? [
            ...(history.positionOf(id) >= 0
              ? [{ label: `Select #${id}`, run: () => dispatch(entrySelected(id)) }]
              : []),
            {
              label: `Actions that contain “${wanted}”`,
              hint: 'In their type or payload',
              run: () => dispatch(filterChanged(`has:${quote(wanted, '"')}`)),
            },
          ]
        : [],
    State: hits.map(({ path, value }) => ({
      label: describePath(path),
      hint: preview(value),
      run: () => dispatch(pathRevealed(path)),
    })),
  }

  return (
    <Command
      className="palette"
      label="Search state, actions, commands"
      shouldFilter={false}
      vimBindings={false}
      loop
    >
      <Command.Input
        autoFocus
        placeholder="Search state, actions, commands"
        value={text}
        onValueChange={setText}
      />
      <Command.List className="menu">
        <Command.Empty className="empty">Nothing matches.</Command.Empty>
        {Object.entries(groups).map(
          ([name, choices]) =>
            choices.length > 0 && (
              <Command.Group key={name} heading={<div className="caption">{name}</div>}>
                {choices.map((choice) => (
                  <Command.Item
                    key={choice.label}
                    className="menu-item"
                    value={`${name} ${choice.label}`}
                    disabled={!!choice.disabledReason}
                    onSelect={() => {
                      dispatch(dialogClosed())
                      choice.run()
                    }}
                  >
                    <ChoiceContent choice={choice} />
                  </Command.Item>
                ))}
              </Command.Group>
            ),
        )}
      </Command.List>
    </Command>
  )
}
