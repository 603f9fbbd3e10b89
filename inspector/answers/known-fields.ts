/**
 * Leaves the `undefined` fields out of an answer's JSON. `toJson` would otherwise print each with a
 * tag, as it does an `undefined` in the app's state.
 */
export function knownFields<Fields extends object>(fields: Fields): Fields {
  const known = Object.entries(fields).filter(([, value]) => value !== undefined)
  return Object.fromEntries(known) as Fields
}
