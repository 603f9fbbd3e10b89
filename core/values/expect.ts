import { type Fields, isObject } from './fields.ts'

/** Checks one assumption about data from outside; `what` completes "expected …". */
export function expect(holds: unknown, what: string): asserts holds {
  if (!holds) throw new Error(`expected ${what}`)
}

export function isFields(value: unknown): value is Fields {
  return isObject(value) && !Array.isArray(value)
}

export function isCount(value: unknown): value is number {
  return Number.isSafeInteger(value) && (value as number) >= 0
}
