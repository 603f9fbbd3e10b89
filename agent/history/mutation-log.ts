import { countLeading } from '../../core/values/binary-search.ts'

/** The versions that began with a mutation. Between two of them, all objects stayed as they were. */
export class MutationLog {
  /** The last of them; 0 if there has been none. */
  last = 0
  /** In ascending order. */
  private versions: number[] = []
  /** Nothing is known of the versions before this one. */
  private oldest = 0

  add(version: number): void {
    const count = this.countUpTo(version)
    if (this.versions[count - 1] !== version) this.versions.splice(count, 0, version)
    this.last = Math.max(this.last, version)
  }

  /** The first version that is known to have all objects as this one has. */
  firstLike(version: number): number {
    if (version < this.oldest) return version
    return Math.max(this.oldest, this.versions[this.countUpTo(version) - 1] ?? 0)
  }

  forgetBefore(version: number): void {
    this.oldest = version
    this.versions = this.versions.slice(this.countUpTo(version))
  }

  private countUpTo(version: number): number {
    return countLeading(this.versions, (it) => it <= version)
  }
}
