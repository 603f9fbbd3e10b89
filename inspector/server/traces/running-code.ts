import { isAbsolute } from 'node:path'
import { setTimeout as delay } from 'node:timers/promises'
import { pathToFileURL } from 'node:url'
import { sourceContentFor } from '@jridgewell/trace-mapping'
import { isLibraryAddress, type StackFrame } from '../../../core/text/stack.ts'
import { messageOf } from '../../../core/values/opaque.ts'
import { parseUrl } from '../access/addresses.ts'
import { frameInChunk, isWebpackModule, turbopackModuleId, webpackModules } from './bundlers.ts'
import type { Script } from './script.ts'
import type { Project, Scripts } from './scripts.ts'
import { fileHolding, fileNamed } from './source-file.ts'

/** A page names a bundle a moment after it has run it. */
const BUNDLE_WAIT_MS = 500
/** With neither a hash nor files to go by, a dev server is trusted for a stack this young. */
const FRESH_MS = 10_000

/** Its message is the frame's `reason`. */
export class Unmapped extends Error {}

export const CHANGED = 'Its code has changed since the app loaded it, or may have.'

/** What is known of a stack beside its text. */
export interface StackContext {
  project: Project
  /** When the app started. */
  started: number
  /** When the stack was taken. */
  time: number
}

export interface RunningCode {
  script: Script
  /** The frame's position in that script. */
  frame: StackFrame
  roots: string[]
  /** A file that was changed after this time may not be the one that ran. */
  loaded: number
}

interface SourcesOnDisk {
  /** When the script's file, or one of its sources, was last changed. */
  modified: number
  isComplete: boolean
}

/** Each reading of a script makes a new `Script`, which all the frames that waited for it share. */
const onDisk = new WeakMap<Script, SourcesOnDisk>()

/**
 * The very script that a frame ran in. The frame's hash proves it; where the engine gives none, the
 * script's files must be older than its loading. Throws `Unmapped` if it is not to be had.
 */
export async function findRunningCode(
  frame: StackFrame,
  { project, started, time }: StackContext,
  scripts: Scripts,
): Promise<RunningCode> {
  const { address, hash } = frame
  const url = isAbsolute(address) ? pathToFileURL(address) : parseUrl(address)
  if (!url) throw new Unmapped('Its code has no address.')
  // Vite stamps the address of a module that it has updated.
  const loaded = Math.max(Math.min(started, time), Number(url.searchParams.get('t')) || 0)
  const found = (script: Script): RunningCode => {
    const roots = script.root === undefined ? project.roots : [script.root]
    return { script, frame, roots, loaded }
  }

  const isFresh = time >= started && Date.now() - time < FRESH_MS

  if (isWebpackModule(address)) {
    if (!hash && !isFresh) throw new Unmapped(CHANGED)
    const module =
      (await findWebpackModule(frame, project, scripts)) ??
      (await delay(BUNDLE_WAIT_MS).then(() => findWebpackModule(frame, project, scripts)))
    if (module) return found(module)
    throw new Unmapped('None of the bundles that could be read holds the code that ran.')
  }

  const kept = hash && scripts.version(url, hash)
  if (kept) return found(kept)
  const script = await scripts.load(url, project).catch((error: unknown) => {
    throw new Unmapped(`Its script cannot be read: ${messageOf(error)}.`)
  })
  const code = found(script)
  if (script.hash === hash) return code

  const isUnchangedSince = (moment: number): boolean => {
    const sources = sourcesSince(moment, code)
    return sources === 'unchanged' || (sources === 'unknown' && isFresh)
  }
  const moduleId = turbopackModuleId(url)
  if (moduleId) {
    const moved = frameInChunk(frame, moduleId, script)
    if (moved && isUnchangedSince(time)) return { ...code, frame: moved, loaded: time }
  } else if (hash === undefined) {
    if (isUnchangedSince(loaded)) return code
  } else if (time >= started && /\?t=\d{13}/.test(script.text)) {
    // An edit of one module also changes the stamps in those that import it, which go on running.
    if (sourcesSince(loaded, code) === 'unchanged') return code
  }
  throw new Unmapped(CHANGED)
}

async function findWebpackModule(
  { address, hash }: StackFrame,
  { origin }: Project,
  scripts: Scripts,
): Promise<Script | undefined> {
  for (const bundle of origin ? await scripts.from(origin) : []) {
    const module = webpackModules(bundle, address).find((it) => !hash || it.hash === hash)
    if (module) return module
  }
  return undefined
}

/** `unknown` if some of the script's sources are not to be found on disk. */
function sourcesSince(time: number, code: RunningCode): 'changed' | 'unchanged' | 'unknown' {
  if (!onDisk.has(code.script)) onDisk.set(code.script, readSources(code))
  const { modified, isComplete } = onDisk.get(code.script)!
  if (modified > time) return 'changed'
  return isComplete ? 'unchanged' : 'unknown'
}

function readSources({ script, roots }: RunningCode): SourcesOnDisk {
  const { address, map } = script
  const sources = (map?.resolvedSources ?? [address]).filter((source) => !isLibraryAddress(source))
  const files = sources.map((source) => {
    const content = map ? sourceContentFor(map, source) : script.text
    return content === null ? fileNamed(source, roots) : fileHolding(source, content, roots)
  })
  const times = [fileNamed(address, roots), ...files].map((file) => file?.modified ?? 0)
  return {
    modified: times.reduce((a, b) => Math.max(a, b)),
    isComplete: !files.includes(undefined),
  }
}
