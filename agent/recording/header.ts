import { appLocation } from '#socket'
import { type HeaderFields, newRunId, type Operation } from '../../core/recording/records.ts'
import { describeCreators } from '../creators.ts'
import { timestamp } from '../host.ts'
import type { RetraceOptions } from '../options.ts'
import { placeOfNewStore, storeName } from '../place.ts'

/** Redux DevTools' `features` cannot switch these off. */
const ALWAYS = new Set<Operation>(['commit', 'revert', 'reset', 'sweep', 'break'])
const FEATURE_OF: Partial<Record<Operation, string>> = {
  continue: 'jump',
  replay: 'skip',
  edit: 'dispatch',
}

/** Call once for each store, while it is being made. `can` is what such a store is able to do. */
export function headerOfNewStore(options: RetraceOptions, can: readonly Operation[]): HeaderFields {
  const { features } = options
  return {
    session: newRunId(),
    app: storeName(options.name),
    started: timestamp(),
    can: can.filter((it) => !features || ALWAYS.has(it) || features[FEATURE_OF[it] ?? it]),
    creators: describeCreators(options.actionCreators),
    location: appLocation(),
    place: placeOfNewStore(options.name, can.includes('replay')),
  }
}
