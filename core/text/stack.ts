/** How many hex digits of a script's SHA-256 follow a frame, after ` #`. */
export const HASH_LENGTH = 12

const MAX_FRAMES = 50
const MAX_LINE_LENGTH = 2000
/** After a frame: its script's hash or, where there is none, ` ~` and a mark of the app's load. */
const SUFFIX = / (?:#([\da-f]{12})|~[\da-z]+)$/
const POSITION = /:(\d{1,9}):(\d{1,9})\)?$/

/** A position in the code that ran, which may be compiled. */
export interface StackFrame {
  name: string
  /** The script's URL or path. */
  address: string
  line: number
  column: number
  hash?: string | undefined
}

/** Lines that name no position, such as an error's message or a native function, are left out. */
export function parseStack(stack: string): StackFrame[] {
  return stack.split('\n', MAX_FRAMES).flatMap((line) => parseFrame(line.trim()) ?? [])
}

/** V8 writes `at name (address:1:2)` or `at address:1:2`; Firefox and Safari `name@address:1:2`. */
function parseFrame(line: string): StackFrame | undefined {
  if (line.length > MAX_LINE_LENGTH) return undefined
  const text = line.replace(SUFFIX, '')
  const position = POSITION.exec(text)
  if (!position) return undefined
  const start = text.slice(0, position.index)
  const form = !text.startsWith('at ')
    ? /^([^@]*)@(.+)$/
    : text.endsWith(')')
      ? /^at (?:async )?(.*?) \((.+)$/
      : /^at (?:async )?()(.+)$/
  const [, name, address] = form.exec(start) ?? []
  if (name === undefined || !address) return undefined
  const hash = SUFFIX.exec(line)?.[1]
  return { name, address, line: Number(position[1]), column: Number(position[2]), hash }
}

/** The stack as the engine wrote it, for other tools. */
export function withoutHashes(stack: string): string {
  return stack.replace(new RegExp(SUFFIX, 'gm'), '')
}

/** Takes a script's address, a source's name, or a line of a stack that holds one. */
export function isLibraryAddress(address: string): boolean {
  return /node_modules|(^|[ (])node:|\/\.vite\/deps|\/@(vite\/|react-refresh)|webpack\/(runtime|bootstrap)|(\[|%5B)turbopack/.test(
    address,
  )
}
