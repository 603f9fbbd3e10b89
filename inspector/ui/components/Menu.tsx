import { Check } from 'lucide-react'
import type { ReactNode } from 'react'
import {
  Menu as AriaMenu,
  Button,
  MenuItem,
  MenuTrigger,
  Popover,
  Separator,
} from 'react-aria-components'

export interface Choice {
  label: string
  /** A line under the label. */
  hint?: string | undefined
  keys?: string | undefined
  checked?: boolean | undefined
  /** Why it cannot be chosen now. */
  disabledReason?: string | undefined
  run(): void
}

interface Props {
  /** The name of the button, where its content gives none. */
  label?: string
  className?: string
  /** For a menu inside a list, which has one tab stop for all its rows. */
  untabbable?: boolean
  /** Groups of choices, with a line between them. */
  groups: Choice[][]
  children: ReactNode
}

export function Menu({
  label,
  className = 'flat',
  untabbable,
  groups,
  children,
}: Props): ReactNode {
  const items = groups
    .filter((group) => group.length > 0)
    .flatMap((group, at) => [
      ...(at > 0 ? [<Separator key={at} />] : []),
      ...group.map((choice, index) => (
        <MenuItem
          key={`${at}.${index}`}
          className="menu-item"
          textValue={choice.label}
          isDisabled={!!choice.disabledReason}
          onAction={choice.run}
        >
          <ChoiceContent choice={choice} />
        </MenuItem>
      )),
    ])
  return (
    <MenuTrigger>
      <Button className={className} aria-label={label} excludeFromTabOrder={untabbable}>
        {children}
      </Button>
      <Popover className="popover" placement="bottom end" offset={4}>
        <AriaMenu className="menu">{items}</AriaMenu>
      </Popover>
    </MenuTrigger>
  )
}

export function ChoiceContent({ choice }: { choice: Choice }): ReactNode {
  const note = choice.disabledReason ?? choice.hint
  return (
    <>
      <span className="grow">
        <span className="line">
          <span className="clip">{choice.label}</span>
        </span>
        {note && <small>{note}</small>}
      </span>
      {choice.checked && <Check size={14} role="img" aria-label="on" />}
      {choice.keys && <kbd>{choice.keys}</kbd>}
    </>
  )
}
