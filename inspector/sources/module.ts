import { existsSync, realpathSync } from 'node:fs'
import { resolve } from 'node:path'
import { printable, truncate } from '../../core/text/escape.ts'
import type { Fields } from '../../core/values/fields.ts'
import { messageOf } from '../../core/values/opaque.ts'
import { projectOf, usesVite } from './modules/project.ts'
import { jitiFor } from './modules/with-jiti.ts'
import { importWithVite } from './modules/with-vite.ts'
import { withoutColors } from './stdout.ts'

const BROWSER_GLOBAL =
  /^(window|document|self|location|navigator|(local|session)Storage) is not defined/

export interface LoadedFunction {
  call: (...args: unknown[]) => unknown
  path: string
  /** The name of the export. */
  name: string
}

/** Loads the function that `file.ts` or `file.ts#name` stands for. */
export async function loadFunction(specifier: string): Promise<LoadedFunction> {
  // A file may have a # in its name.
  const named = existsSync(specifier) ? null : /^(.+)#([\w$]+)$/.exec(specifier)
  const file = named?.[1] ?? specifier
  const given = named?.[2]
  const path = resolve(file)
  if (!existsSync(path)) throw new Error(`Cannot load ${file}: there is no such file.`)
  const exported = await importModule(realpathSync(path)).catch((cause: unknown) => {
    throw new Error(`Cannot load ${file}: ${describeFailure(cause)}`, { cause })
  })

  const exports: Fields =
    typeof exported === 'function'
      ? { ...exported, default: exported }
      : { ...(exported as Fields) }
  const functions = Object.keys(exports).filter((key) => typeof exports[key] === 'function')
  const name = given ?? ['default', 'reducer', 'rootReducer'].find((key) => functions.includes(key))
  if (name && functions.includes(name))
    return { call: exports[name] as LoadedFunction['call'], path, name }
  const advice = functions[0]
    ? `Name one of ${functions.join(', ')}, as in ${file}#${functions[0]}`
    : 'It exports none'
  throw new Error(
    `${file} has no function as its ${given ? `export ${given}` : 'default export'}. ${advice}.`,
  )
}

async function importModule(path: string): Promise<unknown> {
  const project = projectOf(path)
  const jiti = jitiFor(path, project)
  const viteEntry = usesVite(project) && jiti.esmResolve('vite', { try: true })
  if (!viteEntry) return jiti.import(path)
  try {
    return await importWithVite(path, project, viteEntry, jiti)
  } catch (error) {
    // Vite takes no CommonJS source, and a config may need what only its dev server has.
    const exported = await jiti.import(path).catch(() => Promise.reject(error))
    console.error(printable(`Loaded ${path} without Vite, which failed: ${describeFailure(error)}`))
    return exported
  }
}

/** On one line, as compilers put the place and the cause on lines of their own. */
function describeFailure(error: unknown): string {
  const message = withoutColors(messageOf(error)).replace(/\nRequire stack:[^]*/, '')
  const line = truncate(message.replace(/[\s─│╭╮╯┬╰]+/g, ' ').trim(), 400)
  return BROWSER_GLOBAL.test(line)
    ? `${line}. The module runs in Node: name one that does not use the browser as it loads.`
    : line
}
