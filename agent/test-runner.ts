// Test runners fake the timers, fail a run for a late line of output, and end without a warning.

interface Jest {
  requireActual(name: string): unknown
  isEnvironmentTornDown?(): boolean
}

interface VitestWorker {
  onCleanup?(listener: () => Promise<void>): void
}

/** Jest gives each CommonJS module this variable. */
declare const jest: Jest | undefined

const ownJest = typeof jest === 'undefined' ? undefined : jest
const JEST_MARK = Symbol.for('jest-native-promise')
const globals = globalThis as Record<PropertyKey, unknown>

export function isUnderTest(): boolean {
  const isVitest = '__vitest_worker__' in globals
  const isNodeTest = globalThis.process?.env?.NODE_TEST_CONTEXT !== undefined
  // Mocha and Jasmine are known by these.
  const hasTestGlobals = typeof globals.describe === 'function' && typeof globals.it === 'function'
  return isJest() || isVitest || isNodeTest || hasTestGlobals
}

export function isJest(): boolean {
  return JEST_MARK in globals
}

export function isJestWorker(): boolean {
  return isJest() && globalThis.process?.send !== undefined
}

/** Jest runs many test files in one process, where our timers would outlast the file. */
export function hasTestFileEnded(): boolean {
  return ownJest?.isEnvironmentTornDown?.() ?? false
}

/** Under Jest, a module as Node has it, whatever the environment, its mocks and its fake timers. */
export function requireUnderJest<Module>(name: string): Module | undefined {
  try {
    return ownJest?.requireActual(name) as Module | undefined
  } catch {
    // The agent was bundled into another file, and the path no longer holds.
    return undefined
  }
}

/** Vitest kills its workers, but first waits for these listeners. */
export function beforeVitestEnds(listener: () => Promise<void>): void {
  const worker = globals.__vitest_worker__ as VitestWorker | undefined
  worker?.onCleanup?.(listener)
}
