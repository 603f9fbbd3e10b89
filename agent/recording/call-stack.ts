import { HASH_LENGTH, isLibraryAddress } from '../../core/text/stack.ts'

const CAPTURED_FRAMES = 60
const LIBRARY_FRAMES = 3
/** Without hashes, this keeps a stack apart from one with the same positions in an earlier version. */
const LOAD_MARK = Date.now().toString(36)

interface CallSite {
  getScriptHash?(): string
}

export interface Frame {
  /** As the engine writes it: `at onClick (http://localhost:5173/src/App.tsx:12:5)`. */
  text: string
  site?: CallSite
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
  if (Array.isArray(stack))
    return stack.map((site: CallSite) => ({ text: `at ${String(site)}`, site }))
  return String(stack)
    .split('\n')
    .map((line) => ({ text: line.trim() }))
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
 */
export function stackText(frames: Frame[], limit: number): string {
  const kept = frames
    .filter(({ text }, index) => index < LIBRARY_FRAMES || !isLibraryAddress(text))
    .slice(0, limit)
  return kept
    .map(({ text, site }, index) => {
      if (!site?.getScriptHash) return index === 0 ? `${text} ~${LOAD_MARK}` : text
      const hash = isLibraryAddress(text) ? undefined : site.getScriptHash()
      return hash ? `${text} #${hash.slice(0, HASH_LENGTH)}` : text
    })
    .join('\n')
}
