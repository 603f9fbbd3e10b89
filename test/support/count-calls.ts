/** How often `work` calls a built-in method. A spy would call such methods itself. */
export function countCalls(prototype: any, name: string, work: () => unknown): number {
  const method = prototype[name]
  let calls = 0
  prototype[name] = function (...args) {
    calls++
    return method.apply(this, args)
  }
  try {
    work()
  } finally {
    prototype[name] = method
  }
  return calls
}
