import type { Maker } from '../core/recording/records.ts'

const CAPTURED_FRAMES = 40
/**
 * The most frames of libraries between the app's call and its store: enhancers, Redux, a toolkit
 * and a wrapper of that. App code beyond them only started a render in which a library made one.
 */
const TOOLKIT_FRAMES = 10

/** Bundlers keep this folder's name in the addresses of modules and of chunks. */
const LIBRARY = /node_modules|\/\.yarn\/|vite\/deps\//
/** What lies beyond such a frame imported the code that made the store, and did not call it. */
const MODULE_LOADER = /__webpack_require__|\binstantiateModule\b|node:internal\/modules/
const POSITION = /(\?.*)?:\d+:\d+\)?$/

/** Whose code is making a store right now, if the stack tells. */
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
  const agent = fileOf(frames[0] ?? '').replace(/maker\.ts$/, '')
  let libraryFrames = 0
  for (const frame of frames) {
    if (MODULE_LOADER.test(frame) || libraryFrames > TOOLKIT_FRAMES) break
    if (frame.includes(agent) || frame.includes('node:')) continue
    if (!LIBRARY.test(frame)) return 'app'
    libraryFrames++
  }
  return libraryFrames > 0 ? 'library' : undefined
}

/** From `at name (file:1:2)`, `at file:1:2` or `name@file:1:2`. */
function fileOf(frame: string): string {
  return frame.replace(POSITION, '').replace(/^\s*at (.*? \()?|^[^@]*@/, '')
}
