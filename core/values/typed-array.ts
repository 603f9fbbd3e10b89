type View = new (buffer: ArrayBuffer) => ArrayLike<number | bigint>

const viewName = /^(Big)?(Int|Uint|Float)(8|16|32|64)(Clamped)?Array$/

/** The class of that name, if it is a typed array and this engine has it. */
export function typedArrayClass(name: string): View | undefined {
  return viewName.test(name) ? (globalThis as unknown as Record<string, View>)[name] : undefined
}

/** Whether binary data of that class is read as bytes rather than as numbers. */
export function isBytes(name: string): boolean {
  return name === 'Uint8Array' || !viewName.test(name)
}

/** In bytes. */
export function itemSize(name: string): number {
  return Number(viewName.exec(name)?.[3] ?? 8) / 8
}

/** The numbers in the bytes of a typed array. Of other binary data, the bytes themselves. */
export function numbersIn(name: string, bytes: Uint8Array): ArrayLike<number | bigint> {
  // The copy starts at a multiple of any item's size.
  const copy = (): ArrayBuffer => new Uint8Array(bytes).buffer
  if (name === 'Float16Array') return Float32Array.from(new Uint16Array(copy()), fromFloat16)
  const View = !isBytes(name) && typedArrayClass(name)
  return View ? new View(copy()) : bytes
}

/** Written out because Node before 24 has no Float16Array, and may read a browser's recording. */
function fromFloat16(bits: number): number {
  const sign = bits >> 15 ? -1 : 1
  const exponent = (bits >> 10) & 31
  const fraction = (bits & 1023) / 1024
  if (exponent === 31) return fraction ? NaN : sign * Infinity
  return exponent ? sign * 2 ** (exponent - 15) * (1 + fraction) : sign * 2 ** -14 * fraction
}
