// With zone.js, each timer, listener and promise callback belongs to the zone that started it.
// Angular renders after each one in its zone, and is not stable while any is pending.

export interface Zone {
  run<T>(work: () => T): T
}

function zones(): { root: Zone; current: Zone } | undefined {
  const { Zone } = globalThis as { Zone?: { root?: Zone; current: Zone } }
  return Zone?.root && (Zone as { root: Zone; current: Zone })
}

/** The zone of the code that is running, unless that is the root or there are no zones. */
export function currentAppZone(): Zone | undefined {
  const all = zones()
  return all?.current === all?.root ? undefined : all?.current
}

export function inZone<T>(zone: Zone | undefined, work: () => T): T {
  return zone ? zone.run(work) : work()
}

export function outsideZone<T>(work: () => T): T {
  return inZone(zones()?.root, work)
}
