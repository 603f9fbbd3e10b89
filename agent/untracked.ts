interface MobxState {
  trackingDerivation: unknown
  allowStateReads: boolean
}

/**
 * A MobX reaction that dispatches would subscribe to every observable that we read meanwhile. Its
 * objects cannot be read any other way, so its tracking is switched off, as its `untracked` does.
 */
export function untracked<T>(work: () => T): T {
  const mobx = (globalThis as { __mobxGlobals?: MobxState }).__mobxGlobals
  if (!mobx) return work()
  const { trackingDerivation, allowStateReads } = mobx
  mobx.trackingDerivation = null
  mobx.allowStateReads = true
  try {
    return work()
  } finally {
    mobx.trackingDerivation = trackingDerivation
    mobx.allowStateReads = allowStateReads
  }
}
