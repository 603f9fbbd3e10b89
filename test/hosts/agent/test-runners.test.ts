import { join } from 'node:path'
import { describe, expect, test } from 'vitest'
import { startTestInspector } from '../../support/inspector.ts'
import { freePort, ROOT, start } from '../../support/processes.ts'
import { HOSTS, useProject } from './bundle.ts'

const project = useProject()

/** Each run is a user's own, so it inherits nothing that says it is under Vitest. */
const env = (url: string) => ({
  URL: url,
  NO_COLOR: '1',
  ...Object.fromEntries(
    Object.keys(process.env)
      .filter((name) => /^(VITEST|NODE_ENV|TEST)/.test(name))
      .map((name) => [name, undefined]),
  ),
})

const USE_STORE = `
  const reducer = (n = 0, { type }) => (type === 'inc' ? n + 1 : n)
  const store = legacy_createStore(reducer, retrace({ url: process.env.URL }))
  store.dispatch({ type: 'inc' })`

/** Longer than the agent waits before it would say that no inspector answers. */
const SLOW_MS = 4000
const wait = (milliseconds: number) => `
  await new Promise((resolve) => new (require('node:worker_threads').Worker)('setTimeout(() => {}, ${milliseconds})', { eval: true }).on('exit', resolve))`

function jestFile(environment: string, timers: 'real' | 'fake' | 'global', slowMs = 0): string {
  return `/** @jest-environment ${environment} */
    require('redux-retrace/register')
    const { legacy_createStore } = require('redux')
    const { retrace } = require('redux-retrace')
    test('counts', async () => {
      ${timers === 'fake' ? 'jest.useFakeTimers()' : ''}
      ${USE_STORE}
      ${slowMs ? wait(slowMs) : ''}
      ${timers === 'real' ? '' : 'expect(jest.getTimerCount()).toBe(0); jest.runAllTimers()'}
      expect(store.getState()).toBe(1)
    }, 60_000)`
}

function jest(url: string, files: Record<string, string>, config: object, ...flags: string[]) {
  const jest = { transform: {}, watchman: false, cacheDirectory: '<rootDir>/.cache', ...config }
  const cwd = project.folder({ ...files, 'package.json': JSON.stringify({ jest }) })
  const bin = join(HOSTS, 'node_modules/jest/bin/jest.js')
  return start(process.execPath, ['--expose-gc', bin, ...flags], { cwd, env: env(url) }).ended
}

const inBoth = (timers: 'real' | 'fake' | 'global', slowMs = 0) => ({
  [`node-${timers}.test.js`]: jestFile('node', timers, slowMs),
  [`jsdom-${timers}.test.js`]: jestFile('jsdom', timers, slowMs),
})

function vitestFile(environment: string, slowMs: number): string {
  return `// @vitest-${'environment'} ${environment}
    import { legacy_createStore } from 'redux'
    import { expect, test, vi } from 'vitest'
    test('counts', async () => {
      vi.useFakeTimers()
      await import('redux-retrace/register')
      const { retrace } = await import('redux-retrace')
      ${USE_STORE}
      ${slowMs ? wait(slowMs) : ''}
      expect([vi.getTimerCount(), store.getState()]).toEqual([0, 1])
    }, 60_000)`
}

const DOM_ENVIRONMENT = `export default { name: 'dom', viteEnvironment: 'ssr', setup(global) {
  const { window } = new (process.getBuiltinModule('module').createRequire(process.cwd() + '/')('jsdom').JSDOM)()
  Object.assign(global, { window, document: window.document })
  return { teardown: () => window.close() }
} }`

function vitest(url: string, pool: string, files: Record<string, string>) {
  const config = { cacheDir: '.cache', test: { pool, reporters: 'default' } }
  const cwd = project.folder({
    ...files,
    'vitest.config.mjs': `export default ${JSON.stringify(config)}`,
  })
  const bin = join(ROOT, 'node_modules/vitest/vitest.mjs')
  return start(process.execPath, [bin, 'run'], { cwd, env: env(url) }).ended
}

const RUNNERS = {
  'Jest, in band, looking for open handles': {
    stores: 4,
    run: (url: string, slowMs: number) =>
      jest(url, { ...inBoth('real', slowMs), ...inBoth('fake') }, {}, '-i', '--detectOpenHandles'),
  },
  'Jest, with fake timers enabled globally': {
    stores: 2,
    run: (url: string, slowMs: number) =>
      jest(url, inBoth('global', slowMs), { fakeTimers: { enableGlobally: true } }, '-i'),
  },
  Vitest: {
    stores: 2,
    run: (url: string, slowMs: number) =>
      vitest(url, 'forks', {
        'node.test.js': vitestFile('node', slowMs),
        'dom.test.js': vitestFile('./dom.mjs', slowMs),
        'dom.mjs': DOM_ENVIRONMENT,
      }),
  },
  'Vitest, in VM contexts': {
    stores: 1,
    run: (url: string, slowMs: number) =>
      vitest(url, 'vmThreads', { 'node.test.js': vitestFile('node', slowMs) }),
  },
  'node --test': {
    stores: 1,
    run(url: string, slowMs: number) {
      const cwd = project.folder({
        'store.test.js': `
          const { legacy_createStore } = require('redux')
          const { retrace } = require('redux-retrace')
          require('node:test')('counts', async () => {
            const timers = () => process.getActiveResourcesInfo().filter((name) => name === 'Timeout')
            const before = timers()
            ${USE_STORE}
            require('node:assert').deepStrictEqual(timers(), before)
            ${slowMs ? wait(slowMs) : ''}
          })`,
      })
      return start(process.execPath, ['--test'], { cwd, env: env(url) }).ended
    },
  },
}

function expectQuietPass({ code, stdout, stderr }) {
  const output = stdout + stderr
  expect(output).not.toMatch(
    /Retrace|console\.|Cannot log|open handle|did not exit|Warning|torn down/,
  )
  expect(code, output).toBe(0)
}

describe.each(Object.entries(RUNNERS))('%s', (_name, { run, stores }) => {
  test('passes in silence with no inspector', async () => {
    expectQuietPass(await run(`ws://127.0.0.1:${await freePort()}`, SLOW_MS))
  })

  test('records even a test that ends at once', async () => {
    const inspector = await startTestInspector()
    const viewer = await inspector.viewer()
    expectQuietPass(await run(inspector.agentUrl, 0))
    await expect
      .poll(() => viewer.sessions.map(({ actions }) => actions))
      .toEqual(Array(stores).fill(1))
  })
})

test('Jest can collect a test file that made a store', async () => {
  const later = `test('waits', async () => {
    const kept = require('node:os').keptStores
    for (let tries = 0; tries < 100 && kept.some((store) => store.deref()); tries++) {
      await new Promise((resolve) => setTimeout(resolve, 200))
      gc()
    }
    expect(kept.map((store) => store.deref())).toEqual([undefined])
  }, 60_000)`
  const first = `
    const { legacy_createStore } = require('redux')
    const { retrace } = require('redux-retrace')
    test('counts', () => {
      const state = { n: 0 }
      legacy_createStore(() => state, retrace({ url: process.env.URL }))
      require('node:os').keptStores = new OuterArray(new OuterWeakRef(state))
    })`
  const files = {
    'a.test.js': first,
    'b.test.js': later,
    'order.js': `module.exports = class { sort(tests) { return tests.sort((a, b) => a.path.localeCompare(b.path)) } cacheResults() {} }`,
    'environment.js': `module.exports = class extends require('jest-environment-node').TestEnvironment {
      async setup() { Object.assign(this.global, { OuterArray: Array, OuterWeakRef: WeakRef, gc }) }
    }`,
  }
  const config = { testSequencer: './order.js', testEnvironment: './environment.js' }
  expectQuietPass(await jest(`ws://127.0.0.1:${await freePort()}`, files, config, '-i'))
})
