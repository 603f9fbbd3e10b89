import { HASH_LENGTH, isLibraryAddress } from '../../core/text/stack.ts'

const CAPTURED_FRAMES = 60
const LIBRARY_FRAMES = 3
/** Without hashes, this keeps a stack apart from one with the same positions in an earlier version. */
const LOAD_MARK = Date.now().toString(36)

interface CallSite {
  getFunctionName(): string | null
  getScriptNameOrSourceURL(): string | null
  isEval(): boolean
  getScriptHash?(): string
}

/** Writing a frame is most of a stack's cost, so that waits until its text is asked for. */
export class Frame {
  readonly site: CallSite | undefined
  private written: string | undefined

  constructor(source: CallSite | string) {
    if (typeof source === 'string') this.written = source.trim()
    else this.site = source
  }

  /** As the engine writes it: `at onClick (http://localhost:5173/src/App.tsx:12:5)`. */
  get text(): string {
    return (this.written ??= `at ${String(this.site)}`)
  }

  get isLibrary(): boolean {
    const { site } = this
    if (!site || site.isEval()) return isLibraryAddress(this.text)
    // webpack names a module's function after its file.
    return isLibraryAddress(`${site.getFunctionName()} (${site.getScriptNameOrSourceURL()}`)
  }
}

/** Node's own stacks have the positions that test runners and loaders have mapped already. */
const isNode = typeof globalThis.process?.versions?.node === 'string'
const readsCallSites =
  !isNode && /^Error\n {4}at /.test(String(new Error().stack)) && !('HermesInternal' in globalThis)

/** Notes the present call stack. The dearer part of the work is left to `framesOf`. */
export function captureStack(): Error {
  const { stackTraceLimit } = Error
  Error.stackTraceLimit = CAPTURED_FRAMES
  const error = new Error()
  Error.stackTraceLimit = stackTraceLimit
  return error
}

/** Innermost first. */
export function framesOf(error: Error): Frame[] {
  const stack = readsCallSites ? callSitesOf(error) : error.stack
  const sources: (CallSite | string)[] = Array.isArray(stack) ? stack : String(stack).split('\n')
  return sources.map((source) => new Frame(source))
}

/** V8 formats a stack when it is first read. */
function callSitesOf(error: Error): unknown {
  const { prepareStackTrace } = Error
  Error.prepareStackTrace = (_, sites) => sites
  try {
    return error.stack
  } finally {
    Error.prepareStackTrace = prepareStackTrace
  }
}

/**
 * The text of a stack. Of the libraries' frames only the innermost tell anything. The hash after a
 * frame tells the server which version of the script ran; V8 computes it once for each script.
 * Frames that have `leftOut` in their text are left out.
 */
export function stackText(frames: Frame[], limit: number, leftOut?: string): string {
  const lines: string[] = []
  for (let at = 0; at < frames.length && lines.length < limit; at++) {
    const frame = frames[at]!
    const { site, isLibrary } = frame
    if (isLibrary && lines.length >= LIBRARY_FRAMES) continue
    const { text } = frame
    if (leftOut && text.includes(leftOut)) continue
    const hash = isLibrary ? undefined : site?.getScriptHash?.()
    if (hash) lines.push(`${text} #${hash.slice(0, HASH_LENGTH)}`)
    else lines.push(lines.length > 0 || site?.getScriptHash ? text : `${text} ~${LOAD_MARK}`)
  }
  return lines.join('\n')
}
