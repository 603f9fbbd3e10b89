import type { Warning } from '../../core/history/entry.ts'
import { isObject } from '../../core/values/fields.ts'
import { type Path, valueAt } from '../../core/values/path.ts'
import type { AppEntry } from '../history/app-history.ts'
import type { Audit } from '../history/audit.ts'
import type { Audited } from '../history/audited.ts'
import type { NotedAction } from '../recording/note-action.ts'

/**
 * Tells whether a rerun makes the mutations of the history again. It is too fast for an audit of a
 * large state after each entry, so it looks where that entry mutated last time. For each entry, call
 * the three methods in their order.
 */
export class RepeatedMutations {
  private readonly audit: Audit
  private readonly head: Audited
  /** The entry as it was. */
  private old!: Pick<AppEntry, 'mutatedPaths' | 'bringsMutation' | 'rebuilt'>
  private suspects: object[] = []
  /** The paths so far in a range whose mutations the history has only at its end. */
  private readonly early = new Set<string>()

  constructor(audit: Audit, head: Audited) {
    this.audit = audit
    this.head = head
  }

  beforeReducer({ warnings, mutatedPaths, bringsMutation = false, rebuilt }: AppEntry): void {
    this.old = { mutatedPaths, bringsMutation, rebuilt }
    const suspects = pathsOf(warnings)
      .flatMap((path) => [path, path.slice(0, -1)])
      .map((path) => valueAt(this.head.state, path))
      .filter(isObject)
    this.suspects = this.findsMutation(suspects) ? [] : suspects
  }

  /** Has the entry's audit look at those places, or at all if they show nothing. */
  afterReducer(noted: NotedAction, { skipped }: AppEntry): void {
    const { mutatedPaths, bringsMutation } = this.old
    if (!mutatedPaths || skipped) return
    if (this.findsMutation(this.suspects)) noted.suspects = this.suspects
    else if (!bringsMutation && !this.findsMutation(noted.pointsAt)) noted.mustAudit = true
  }

  /** Takes the entry once it has been written. */
  areLost({ warnings, mutatedPaths = 0, skipped }: AppEntry): boolean {
    const { old, early } = this
    const repeated = mutatedPaths + early.size
    if (old.rebuilt !== 'uncertain') early.clear()
    else for (const path of pathsOf(warnings)) early.add(JSON.stringify(path))
    return !skipped && repeated < (old.mutatedPaths ?? 0)
  }

  private findsMutation(roots: object[]): boolean {
    return this.audit.mutatedNear(roots, this.head.version).length > 0
  }
}

function pathsOf(warnings: Warning[] = []): Path[] {
  const present = warnings.filter(({ kind, past }) => kind === 'mutation' && past === undefined)
  return present.map(({ path }) => path)
}
