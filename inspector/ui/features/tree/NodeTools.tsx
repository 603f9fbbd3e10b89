import type { ReactNode } from 'react'
import { toJson } from '../../../../core/text/json.ts'
import { formatPath } from '../../../../core/text/path.ts'
import { toSource } from '../../../../core/text/source.ts'
import { isObject } from '../../../../core/values/fields.ts'
import { dialogOpened } from '../../store/dialog-slice.ts'
import { useAppDispatch } from '../../store/hooks.ts'
import { blameAsked } from '../../store/side-pane-slice.ts'
import { Button } from '../feedback/Button.tsx'
import { Menu } from '../../components/Menu.tsx'
import { useSideIsShown } from '../../store/settings/use-layout.ts'
import { copyText } from '../../store/tasks/run-task.ts'
import { showWrittenLine } from '../trace/rerun.ts'
import { useSelection, useDisabledReason } from '../../store/view/hooks.ts'
import { tabChosen } from '../../store/view/view-slice.ts'
import { watchAdded } from '../../store/watches-slice.ts'
import type { TreeNode } from './layout.ts'
import { focused } from '../../store/tree-slice.ts'

/** Only a value of the selected `state`, or its `diff`, has a history and can be watched or edited. */
export type Scope = 'state' | 'diff' | 'other'

interface Props {
  subject: NonNullable<TreeNode['subject']>
  scope: Scope
  isActive: boolean
  /** The value was removed, so its path leads to it only in the state before. */
  isRemoved: boolean
}

export function NodeTools({ subject, scope, isActive, isRemoved }: Props): ReactNode {
  const dispatch = useAppDispatch()
  const { id: selected, position, range, recording } = useSelection()
  const id = isRemoved ? recording.history.idAt(range?.start ?? position - 1) : selected
  const sideIsShown = useSideIsShown()
  const rerunDisabledReason = useDisabledReason('replay')
  const editDisabledReason = useDisabledReason('edit')
  const { path, value } = subject()
  const { app, can } = recording.header
  const copy = (what: string, text: () => string) => ({
    label: `Copy ${what}`,
    run: () => dispatch(copyText(text, what.replace('as ', ''))),
  })
  const tool = (
    name: string,
    title: string,
    run: () => void,
    disabledReason?: string,
  ): ReactNode => (
    <Button
      className="tag"
      tabIndex={isActive ? 0 : -1}
      title={title}
      disabledReason={disabledReason}
      onClick={run}
    >
      {name}
    </Button>
  )
  const showSide = (action: Parameters<typeof dispatch>[0]): void => {
    dispatch(action)
    if (!sideIsShown) dispatch(tabChosen('watch'))
  }

  return (
    // The menu lies elsewhere in the page, but React bubbles its events through here.
    <span
      className={`node-tools ${isActive ? 'shown' : ''}`}
      onClick={(event) => event.stopPropagation()}
    >
      {scope === 'diff' &&
        !range &&
        can.includes('replay') &&
        tool(
          'Line',
          "Shows the reducer's line that wrote this value",
          () => dispatch(showWrittenLine(selected, path)),
          rerunDisabledReason,
        )}
      {scope !== 'other' && (
        <>
          {tool('History', 'Lists the actions that changed this value', () =>
            showSide(blameAsked({ path, id })),
          )}
          {tool('Watch', 'Pins this value', () =>
            showSide(watchAdded({ app, path: formatPath(path) })),
          )}
          {can.includes('edit') &&
            !isRemoved &&
            tool(
              'Edit',
              'Changes this value in the app',
              () => dispatch(dialogOpened({ name: 'edit', path, text: toSource(value) })),
              editDisabledReason,
            )}
          {isObject(value) &&
            tool('Focus', 'Shows this branch alone', () => dispatch(focused(path)))}
        </>
      )}
      <Menu
        className="tag"
        untabbable={!isActive}
        groups={[
          [
            copy('as JSON', () => toJson(value, { pretty: true })),
            copy('as JavaScript', () => toSource(value)),
            copy('path', () => formatPath(path)),
          ],
        ]}
      >
        Copy
      </Menu>
    </span>
  )
}
