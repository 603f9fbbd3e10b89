/** How one container is written: each item is a prefix, such as `key: `, and a value. */
export interface Group {
  open: string
  close: string
  items: [prefix: string, value: unknown][]
}

export interface Syntax {
  /** The whole text of a leaf, or the layout of a container. */
  layout: (value: unknown) => string | Group
  /** Stands for a container that lies within itself. */
  circular: string
  /** Whether to break a group that does not fit on its line. */
  pretty: boolean
  /** The whole text of a group, if it should stay on one line that has this much room. */
  oneLine?: (group: Group, room: number) => string | undefined
  trailingComma?: boolean
}

interface Frame extends Group {
  value: unknown
  index: number
}

/** Deeper levels are not indented further: the text would grow with the square of the depth. */
const MAX_INDENT = 40
/** Shared objects are written out at each place, so a small value can stand for endless text. */
const MAX_LENGTH = 400_000_000
const PIECES_PER_CHUNK = 8192

/** Writes a value of any depth; the walk keeps its own stack. */
export function print(root: unknown, syntax: Syntax, width = 0, indent = 0): string {
  const stack: Frame[] = []
  const ancestors = new Set<unknown>()
  const pieces: string[] = []
  let text = ''

  const newLine = (): string =>
    syntax.pretty ? `\n${'  '.repeat(Math.min(indent + stack.length, MAX_INDENT))}` : ''

  const start = (lead: string, value: unknown): string => {
    const group = ancestors.has(value) ? syntax.circular : syntax.layout(value)
    if (typeof group === 'string') return lead + group
    if (group.items.length === 0) return lead + group.open + group.close
    const line = syntax.oneLine?.(group, width - lead.length)
    if (line !== undefined) return lead + line
    stack.push({ open: group.open, close: group.close, items: group.items, value, index: 0 })
    ancestors.add(value)
    return lead + group.open
  }

  pieces.push(start('', root))
  for (let frame = stack[0]; frame; frame = stack[stack.length - 1]) {
    const item = frame.items[frame.index]
    if (item) pieces.push(start((frame.index++ > 0 ? ',' : '') + newLine() + item[0], item[1]))
    else {
      ancestors.delete(stack.pop()!.value)
      pieces.push((syntax.trailingComma ? ',' : '') + newLine() + frame.close)
    }
    if (pieces.length >= PIECES_PER_CHUNK) text += pieces.splice(0).join('')
    if (text.length > MAX_LENGTH) throw new Error('The value is too large to write as text')
  }
  return text + pieces.join('')
}

export function listItems(values: Iterable<unknown>): Group['items'] {
  return Array.from(values, (value) => ['', value])
}
