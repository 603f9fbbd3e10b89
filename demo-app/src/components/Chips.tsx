import type { ReactNode } from 'react'

interface Props<Option> {
  label: string
  options: readonly Option[]
  selected: Option
  onSelect: (option: Option) => void
}

export function Chips<Option extends string>({
  label,
  options,
  selected,
  onSelect,
}: Props<Option>): ReactNode {
  return (
    <div className="chips" role="group" aria-label={label}>
      {options.map((option) => (
        <button key={option} aria-pressed={option === selected} onClick={() => onSelect(option)}>
          {option}
        </button>
      ))}
    </div>
  )
}
