import { isStandIn } from '../../core/values/stand-in.ts'

/** A recording has only the name of a class. This tells the names that it has for more than one. */
export class ClassNames {
  readonly ambiguous = new Set<string>()
  private readonly prototypes = new Map<string, unknown>()

  readonly note = (instance: object, name: string): void => {
    if (isStandIn(instance)) return
    const prototype: unknown = Object.getPrototypeOf(instance)
    if (!this.prototypes.has(name)) this.prototypes.set(name, prototype)
    else if (this.prototypes.get(name) !== prototype) this.ambiguous.add(name)
  }
}
