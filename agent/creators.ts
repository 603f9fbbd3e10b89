import type { Header } from '../core/recording/records.ts'
import { isObject } from '../core/values/fields.ts'

export interface Creator {
  name: string
  args: string[]
  func: (...args: unknown[]) => unknown
}

const MAX_DEPTH = 5

/** Flattens the `actionCreators` option: nested objects, a list of functions or of `Creator`s. */
export function creatorsOf(source: unknown, prefix = '', depth = 0): Creator[] {
  if (!isObject(source) || depth > MAX_DEPTH) return []
  return Object.entries(source).flatMap(([key, value]) => {
    if (typeof value?.func === 'function')
      return {
        name: String(value.name),
        args: [...(value.args ?? [])].map(String),
        func: value.func,
      }
    if (typeof value !== 'function') return creatorsOf(value, `${prefix}${key}.`, depth + 1)
    const name = prefix + (Array.isArray(source) ? (value.type ?? value.name) : key)
    return { name, args: parametersOf(value), func: value }
  })
}

export function describeCreators(source: unknown): Header['creators'] {
  return source ? creatorsOf(source).map(({ name, args }) => ({ name, args })) : undefined
}

function parametersOf(creator: object): string[] {
  // Redux Toolkit's creators take `...args`, and say what they are through `type`.
  if ('type' in creator) return ['payload']
  const [, single, list] = /^(\w+)\s*=>|\(([^)]*)/.exec(String(creator)) ?? []
  return (single ?? list ?? '').match(/[^,\s][^,]*/g) ?? []
}
