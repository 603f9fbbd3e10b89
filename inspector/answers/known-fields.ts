/**
 * For the fields of an answer's JSON, where one that is not known is left out. An `undefined` that
 * stays is printed with its tag, as a value of the app's.
 */
export function knownFields<Fields extends object>(fields: Fields): Fields {
  const known = Object.entries(fields).filter(([, value]) => value !== undefined)
  return Object.fromEntries(known) as Fields
}
