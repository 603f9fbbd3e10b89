import { createHash } from 'node:crypto'

/** What an app shows to prove that a run is its own. */
export interface Claim {
  /** A digest of the app's key, which is saved with the run. Older agents have no key. */
  owner?: string
  /** The app came with a page's rights: by the record token, or through a dev server. */
  recordsOnly?: boolean
}

export function claimOf(key: string | undefined, recordsOnly: boolean): Claim {
  return { owner: key && createHash('sha256').update(key).digest('base64url'), recordsOnly }
}

/** A run's id is no secret, so it takes the key to resume a run. */
export function mayResume(owner: string | undefined, claim: Claim): boolean {
  return owner ? owner === claim.owner : !claim.recordsOnly
}
