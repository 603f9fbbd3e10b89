import type { ReactNode } from 'react'
import { useAppDispatch, useAppSelector } from '../../store/hooks.ts'
import { Trail } from '../../components/Trail.tsx'
import { settingsChanged } from '../../store/settings/settings-slice.ts'
import { focused } from '../../store/tree-slice.ts'

/** The controls under a tree. */
export function TreeBar({ children }: { children: ReactNode }): ReactNode {
  const dispatch = useAppDispatch()
  const { sortKeys, raw } = useAppSelector(({ settings }) => settings)
  return (
    <div className="bar tree-bar">
      {children}
      <span className="grow" />
      <button
        className="flat"
        aria-pressed={sortKeys}
        onClick={() => dispatch(settingsChanged({ sortKeys: !sortKeys }))}
      >
        Sort keys
      </button>
      <button
        className="flat"
        aria-pressed={raw}
        onClick={() => dispatch(settingsChanged({ raw: !raw }))}
      >
        Raw
      </button>
    </div>
  )
}

export function FocusTrail(): ReactNode {
  const dispatch = useAppDispatch()
  const focus = useAppSelector(({ tree }) => tree.focus)
  return focus.length > 0 && <Trail path={focus} onChoose={(path) => dispatch(focused(path))} />
}
