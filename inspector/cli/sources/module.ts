import { existsSync } from 'node:fs'
import { resolve } from 'node:path'
import { createJiti } from 'jiti'
import type { Fields } from '../../../core/values/fields.ts'
import { messageOf } from '../../../core/values/opaque.ts'
import { divertStdout } from '../terminal/stdout.ts'

export interface Loaded {
  run: (...args: unknown[]) => unknown
  path: string
  /** The name of the export. */
  name: string
}

/** Loads the function that `file.ts` or `file.ts#name` stands for, with its tsconfig's paths. */
export async function loadFunction(specifier: string): Promise<Loaded> {
  const [, file = specifier, given] =
    (!existsSync(specifier) && /^(.+)#([\w$]+)$/.exec(specifier)) || []
  const path = resolve(file)
  if (!existsSync(path)) throw new Error(`Cannot load ${file}: there is no such file.`)
  const jiti = createJiti(path, {
    tsconfigPaths: true,
    jsx: true,
    fsCache: false,
    interopDefault: false,
  })
  divertStdout()
  const exported = await jiti.import<Fields>(path).catch((cause: unknown) => {
    throw new Error(`Cannot load ${file}: ${messageOf(cause)}`, { cause })
  })

  const exports: Fields = typeof exported === 'function' ? { default: exported } : { ...exported }
  const functions = Object.keys(exports).filter((key) => typeof exports[key] === 'function')
  const name = given ?? ['default', 'reducer', 'rootReducer'].find((key) => functions.includes(key))
  if (name && functions.includes(name)) return { run: exports[name] as Loaded['run'], path, name }
  const advice = functions[0]
    ? `Name one of ${functions.join(', ')}, as in ${file}#${functions[0]}`
    : 'It exports none'
  throw new Error(
    `${file} has no function as its ${given ? `export ${given}` : 'default export'}. ${advice}.`,
  )
}
