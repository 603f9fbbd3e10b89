import type { Command } from '../../../../core/protocol.ts'
import type { Operation } from '../../../../core/recording/records.ts'
import { dialogOpened } from '../../store/dialog-slice.ts'
import { useAppDispatch, useAppSelector } from '../../store/hooks.ts'
import type { Choice } from '../../components/Menu.tsx'
import { settingsChanged } from '../../store/settings/settings-slice.ts'
import { selectRecording, selectNoAppReason, selectStatus } from '../../store/view/selectors.ts'
import { chooseFile, exportRun } from './files.ts'
import {
  replay,
  replayAfterReload,
  replayFrom,
  selectPreviousRun,
  selectSuccessor,
} from './replay.ts'
import { sendCommand } from './commands.ts'

/** The commands that the header and the palette offer. What an app cannot do is left out. */
export function useChoices(): Record<'main' | 'exports' | 'history' | 'view', Choice[]> {
  const dispatch = useAppDispatch()
  const recording = useAppSelector(selectRecording)
  const status = useAppSelector(selectStatus)
  const disabledReason = useAppSelector(selectNoAppReason)
  const session = useAppSelector(({ view }) => view.session)
  const previous = useAppSelector((state) => selectPreviousRun(state)?.id)
  const hasSuccessor = useAppSelector((state) => !!selectSuccessor(state))
  const settings = useAppSelector((state) => state.settings)

  const offer = (
    command: Command,
    label: string,
    hint: string,
    more?: Partial<Choice>,
  ): Choice[] =>
    recording?.header.can.includes(command.type as Operation)
      ? [
          {
            label,
            hint,
            disabledReason: disabledReason ?? status?.disabled?.[command.type as Operation],
            run: () => dispatch(sendCommand(command)),
            ...more,
          },
        ]
      : []
  const open = (
    name: 'keys' | 'runs' | 'test' | 'setup' | 'compare',
    label: string,
    keys?: string,
  ): Choice => ({
    label,
    keys,
    run: () => dispatch(dialogOpened({ name })),
  })
  const toggle = (name: 'foldRows' | 'showDispatcher' | 'showSide', label: string): Choice => ({
    label,
    checked: settings[name],
    run: () => dispatch(settingsChanged({ [name]: !settings[name] })),
  })

  return {
    main: [
      ...offer(
        { type: 'pause', on: !status?.paused },
        status?.paused ? 'Resume' : 'Pause',
        'Stops or resumes recording',
      ),
      ...offer({ type: 'replay' }, 'Replay', "Runs all actions through today's reducer", {
        run: () => dispatch(replay()),
        ...(hasSuccessor && { disabledReason: undefined }),
      }),
      {
        label: 'Import',
        hint: 'Opens a recording or a Redux DevTools file',
        run: () => dispatch(chooseFile()),
      },
    ],
    exports: recording
      ? [
          {
            label: 'Export a recording',
            hint: 'A .retrace file, with every value and the source lines of its traces',
            run: () => dispatch(exportRun('retrace')),
          },
          {
            label: 'Export without source',
            hint: 'Traces keep their files and line numbers',
            run: () => dispatch(exportRun('without-source')),
          },
          { label: 'Export for Redux DevTools', run: () => dispatch(exportRun('redux-devtools')) },
          ...(recording.header.stateless
            ? []
            : [open('test', 'Write a test for the selected entries')]),
        ]
      : [],
    history: [
      ...(previous
        ? offer(
            { type: 'replay' },
            'Replay the previous run',
            'Runs the actions from before the reload',
            {
              run: () => dispatch(replayFrom(previous, session!)),
            },
          )
        : []),
      ...(recording?.header.place?.runtime === 'page'
        ? offer(
            { type: 'replay' },
            'Replay after a reload',
            'Reloads the page, so that the store has your edit',
            {
              run: () => dispatch(replayAfterReload()),
            },
          )
        : []),
      ...offer({ type: 'sweep' }, 'Sweep', 'Removes the skipped entries'),
      ...offer(
        { type: 'commit' },
        'Commit',
        'Starts the history again from the state that is shown',
      ),
      ...offer({ type: 'revert' }, 'Revert', 'Goes back to the last commit'),
      ...offer({ type: 'reset' }, 'Reset', "Goes back to the store's first state"),
      ...offer({ type: 'lock', on: !status?.locked }, 'Lock', 'The store drops every action', {
        checked: status?.locked,
      }),
      ...offer(
        { type: 'persist', on: !status?.persisted },
        'Persist',
        'Keeps state and history across a reload',
        { checked: status?.persisted },
      ),
      ...(recording ? [open('compare', 'Compare with another run')] : []),
    ],
    view: [
      toggle('foldRows', 'Fold repeats and requests'),
      toggle('showDispatcher', 'Show the dispatcher'),
      toggle('showSide', 'Show the watches beside'),
      ...(['system', 'dark', 'light'] as const).map((theme) => ({
        label: `Theme: ${theme}`,
        checked: settings.theme === theme,
        run: () => dispatch(settingsChanged({ theme })),
      })),
      open('runs', 'All runs'),
      open('setup', 'Connect an app'),
      open('keys', 'Keys', '?'),
    ],
  }
}
