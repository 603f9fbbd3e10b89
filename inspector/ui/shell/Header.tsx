import { Ellipsis, RotateCcw, Search } from 'lucide-react'
import type { ReactNode } from 'react'
import { Button } from '../features/feedback/Button.tsx'
import { Menu } from '../components/Menu.tsx'
import { useChoices } from '../features/operations/use-choices.ts'
import { RunPicker } from '../features/runs/RunPicker.tsx'
import { dialogOpened } from '../store/dialog-slice.ts'
import { useAppDispatch } from '../store/hooks.ts'

export function Header(): ReactNode {
  const dispatch = useAppDispatch()
  const { main, exports, history, view } = useChoices()
  return (
    <header className="bar">
      <h1>
        <RotateCcw size={14} strokeWidth={3} /> <span className="wide-only">Retrace</span>
      </h1>
      <RunPicker />
      <span className="grow" />
      <button
        className="field finder"
        aria-label="Search state, actions, commands"
        onClick={() => dispatch(dialogOpened({ name: 'palette' }))}
      >
        <Search size={13} />
        <span className="grow clip wide-only">Search state, actions, commands</span>
        <kbd className="wide-only">Ctrl K</kbd>
      </button>
      <span className="grow wide-only" />
      {main.map(({ label, hint, disabledReason, run }) => (
        <Button
          key={label}
          className="flat"
          title={hint}
          disabledReason={disabledReason}
          onClick={run}
        >
          {label}
        </Button>
      ))}
      {exports.length > 0 && <Menu groups={[exports]}>Export</Menu>}
      <Menu label="More" className="flat icon" groups={[history, view]}>
        <Ellipsis size={16} />
      </Menu>
    </header>
  )
}
