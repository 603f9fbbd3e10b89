import type { Maker } from '../core/recording/records.ts'

const CAPTURED_FRAMES = 40
/**
 * The most frames of libraries between the app's call and its store: enhancers, Redux, a toolkit
 * and a wrapper of that. App code beyond them only started a render in which a library made one.
 */
const TOOLKIT_FRAMES = 14

/** Bundlers keep this folder's name in the addresses of modules and of chunks. */
const LIBRARY = /node_modules|\/\.yarn\/|vite\/deps\//
/** What lies beyond such a frame imported the code that made the store, and did not call it. */
const MODULE_LOADER = /__webpack_require__|\binstantiateModule\b|node:internal\/modules/
/** Turbopack's name for a chunk of several folders, or of one whose path it cut down to a hash. */
const NAMELESS_CHUNK = /\/chunks\/((?=[a-z]*\d)[a-z\d]{4,5})?_/
/** React calls components from here. What lies beyond it only asked for a render. */
const RENDERER = /\brenderWithHooks\b/
const POSITION = /(\?.*)?:\d+:\d+\)?$/

/**
 * Whether the app or a library, such as a chart, is making a store right now. It is the app if the
 * stack reaches the app's code within a few frames of libraries. Undefined if it does not tell.
 */
export function currentMaker(): Maker | undefined {
  const { stackTraceLimit } = Error
  Error.stackTraceLimit = CAPTURED_FRAMES
  const { stack } = new Error()
  Error.stackTraceLimit = stackTraceLimit
  return makerOf(String(stack))
}

/** `stack` starts within the agent. A bundle that has both app and libraries tells nothing. */
function makerOf(stack: string): Maker | undefined {
  const frames = stack.split('\n').filter((frame) => POSITION.test(frame))
  // Run from its sources, the agent is a folder of files.
  const agent = fileOf(frames[0] ?? '').replace(/store-maker\.ts$/, '')
  const rendering = frames.find((frame) => RENDERER.test(frame))
  const renderer = rendering && fileOf(rendering)
  let libraryFrames = 0
  for (const [index, frame] of frames.entries()) {
    const isBeyondMaker = MODULE_LOADER.test(frame) || fileOf(frame) === renderer
    if (isBeyondMaker || libraryFrames > TOOLKIT_FRAMES) break
    if (frame.includes(agent) || frame.includes('node:')) continue
    if (LIBRARY.test(frame)) {
      libraryFrames++
      continue
    }
    // Redux's frames came first. If they did not look like a library's, this one may be one too.
    const canTellLibraries = frames.slice(0, index).some((inner) => LIBRARY.test(inner))
    return canTellLibraries && !NAMELESS_CHUNK.test(frame) ? 'app' : undefined
  }
  return libraryFrames > 0 ? 'library' : undefined
}

/** From `at name (file:1:2)`, `at file:1:2` or `name@file:1:2`. */
function fileOf(frame: string): string {
  return frame.replace(POSITION, '').replace(/^\s*at (.*? \()?|^[^@]*@/, '')
}
