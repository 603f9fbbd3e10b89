/** What was last kept under that name, over the defaults. A field of another type is ignored. */
export function loadStored<T extends object>(name: string, defaults: T): T {
  try {
    const kept = JSON.parse(localStorage.getItem(`retrace.${name}`) ?? '{}') as Partial<T>
    const kindOf = (value: unknown): string => Object.prototype.toString.call(value)
    const fields = Object.entries(defaults).map(([key, value]) => {
      const field = kept[key as keyof T]
      return [key, kindOf(field) === kindOf(value) ? field : value]
    })
    return Object.fromEntries(fields) as T
  } catch {
    return defaults
  }
}

export function saveStored(name: string, value: object): void {
  try {
    localStorage.setItem(`retrace.${name}`, JSON.stringify(value))
  } catch {
    // Storage is full or forbidden; the settings then last as long as the window.
  }
}
