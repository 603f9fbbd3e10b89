import { describePath } from '../../core/text/path.ts'
import { hasOwn, isObject } from '../../core/values/fields.ts'
import type { Path } from '../../core/values/path.ts'
import { isPlainObject, shapeOf } from '../../core/values/shape.ts'
import type { Imported } from '../travel/import.ts'

/**
 * Zustand's stores keep their functions in the state, and Redux DevTools' files have neither those
 * nor, mostly, Dates and Maps. This gives a file's states the functions that the store has in the
 * same places. It throws where the store has a value that JSON has spoilt in the file.
 */
export function fitImport(file: Imported, present: unknown): Imported {
  const isJson = !file.history
  const results = new WeakMap<object, unknown>()
  const refusal = (path: Path, own: object): Error => {
    const { kind, name = kind } = shapeOf(own)
    return new Error(
      `The app cannot be given this recording: the file has plain JSON for ${describePath(path)}, where the app has a ${name}. Nothing was changed.`,
    )
  }

  const fit = (recorded: unknown, own: unknown, path: Path): unknown => {
    if (isObject(recorded) && results.has(recorded)) return results.get(recorded)
    if (typeof own === 'function') {
      const isSameName = isObject(recorded) && labelOf(recorded) === labelOf(own)
      return isSameName ? own : recorded
    }
    if (!isObject(own)) return recorded
    if (Array.isArray(own)) {
      if (!isJson || !Array.isArray(recorded)) return recorded
      results.set(recorded, recorded)
      recorded.forEach((row, at) => fit(row, own[at] ?? own[0], [...path, at]))
      return recorded
    }
    if (!isPlainObject(own)) {
      if (isJson && (typeof recorded === 'string' || isPlainObject(recorded)))
        throw refusal(path, own)
      return recorded
    }
    if (!isPlainObject(recorded)) return recorded

    results.set(recorded, recorded)
    const changes = Object.entries(own).flatMap(([key, field]) => {
      if (!hasOwn(recorded, key)) return isJson && typeof field === 'function' ? [[key, field]] : []
      const fitted = fit(recorded[key], field, [...path, key])
      return Object.is(fitted, recorded[key]) ? [] : [[key, fitted]]
    })
    if (changes.length > 0) results.set(recorded, { ...recorded, ...Object.fromEntries(changes) })
    return results.get(recorded)
  }

  return {
    ...file,
    base: fit(file.base, present, []),
    *steps() {
      for (const step of file.steps()) yield { ...step, state: fit(step.state, present, []) }
    },
  }
}

function labelOf(value: object): string | undefined {
  const shape = shapeOf(value)
  return shape.kind === 'opaque' ? shape.content.label : undefined
}
