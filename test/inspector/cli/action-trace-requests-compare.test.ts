import { writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { configureStore, createAsyncThunk } from '@reduxjs/toolkit'
import { expect, onTestFinished, test } from 'vitest'
import { retrace } from '../../../agent/index.ts'
import { temporaryDirectory } from '../../support/inspector.ts'
import { cli, cliJson } from '../../support/processes.ts'
import { add, calculator, startRig, storeOf, times } from '../../support/stores.ts'
import { connectMcp } from '../mcp/mcp-client.ts'

function fileOf(store): string {
  const file = join(temporaryDirectory(), 'run.retrace')
  writeFileSync(file, store.retrace.export())
  return file
}

function fileWith(...actions): string {
  const store = storeOf(calculator)
  actions.forEach((action) => store.dispatch(action))
  return fileOf(store)
}

test('action, trace and requests tell of a race between requests, as commands and as tools', async () => {
  const { url, inspector } = await startRig()
  const store = configureStore({
    reducer: calculator,
    enhancers: (getDefault) => getDefault().prepend(retrace({ url, trace: true })),
  })
  onTestFinished(() => store.retrace.close())
  const answers = {}
  const find = createAsyncThunk(
    'find',
    (word: string) => new Promise((done) => (answers[word] = done)),
  )
  function onType(word: string) {
    return store.dispatch(find(word))
  }
  const [slow, quick] = [onType('m'), onType('mug'), onType('mugs')]
  answers['mug'](['blue mug'])
  await quick
  answers['m'](['map'])
  await slow
  await store.retrace.flush()

  const mcp = await connectMcp(['--url', inspector.url])
  const both = async (name: string, input: { id?: number } = {}) => {
    const printed = await cliJson(name, ...Object.values(input), '--url', inspector.url)
    expect(await mcp.json(name, input)).toEqual(printed)
    return printed
  }
  const ms = expect.any(Number)
  expect(await both('requests')).toEqual([
    { id: 1, name: 'find', args: 'm', outcome: 'fulfilled', ms, outOfOrder: true },
    { id: 2, name: 'find', args: 'mug', outcome: 'fulfilled', ms, outOfOrder: false },
    { id: 3, name: 'find', args: 'mugs', outcome: 'pending', outOfOrder: false },
  ])
  expect(await both('action', { id: 5 })).toEqual({
    id: 5,
    type: 'find/fulfilled',
    time: expect.any(Number),
    action: expect.objectContaining({ type: 'find/fulfilled', payload: ['map'] }),
    cause: 1,
  })
  expect(await mcp.json('action', { id: 2 })).not.toHaveProperty('cause')
  const trace = await both('trace', { id: 5 })
  expect(Object.keys(trace)).toEqual(['dispatched'])
  expect(trace.dispatched[0]).toEqual({
    file: 'test/inspector/cli/action-trace-requests-compare.test.ts',
    line: expect.any(Number),
    column: 18,
    name: 'onType',
    mapped: true,
    library: false,
  })
  const { stdout } = await cli('trace', 5, '--url', inspector.url)
  expect(stdout).toMatch(/^Requested by #1\n[^]*> +\d+ \| +return store\.dispatch\(find\(word\)\)/)
})

test('compare names the entry at which two runs part, and the changes there', async () => {
  const own = fileWith(add(1), add(2))
  const compare = (...actions) => cliJson('compare', fileWith(...actions), '--session', own)
  const change = (after: number) => [{ op: 'replace', path: ['n'], before: 3, after }]
  expect(await compare(add(1), add(2))).toEqual({ changes: [] })
  expect(await compare(add(1), add(5))).toEqual({ id: 2, changes: change(6) })
  expect(await compare(add(1), add(2), times(3))).toEqual({ id: 3, changes: change(9) })

  const mcp = await connectMcp(['--session', own])
  expect(await mcp.texts('compare', { other: fileWith(add(1), times(3)) })).toEqual([
    '{"id":2,"changes":[]}',
    'They diverge at #2: this run has add, the other times.',
  ])
})

test('a wrong id or path is named, and what needs the app says so', async () => {
  const mcp = await connectMcp(['--session', fileWith(add(1))])
  await expect(mcp.texts('action', { id: 7 })).rejects.toThrow('There is no entry 7')
  await expect(mcp.texts('trace', { id: 0 })).rejects.toThrow('starting state')
  await expect(mcp.texts('trace', { id: 1, path: 'm' })).rejects.toThrow('The nearest is')
  expect(await mcp.texts('trace', { id: 1, path: 'n' })).toEqual([
    '{"dispatched":[]}',
    expect.stringContaining('has no stack'),
    expect.stringContaining('takes the running app'),
  ])
})

test('an assistant gets a large action in parts', async () => {
  const payload = Array.from({ length: 20_000 }, (_, id) => ({ id }))
  const mcp = await connectMcp(['--session', fileWith({ type: 'loaded', payload })])
  const outline = (await mcp.texts('action', { id: 1 })).join('\n')
  expect(outline).toMatch(/^\{"id":1,"type":"loaded"[^]{0,1000}"path":"payload"[^]{0,1000}$/)
  expect(await mcp.json('action', { id: 1, path: 'payload[7]' })).toEqual({ id: 7 })
})

test('compare does not call runs the same that may differ in private', async () => {
  class Price {
    #cents
    constructor(cents) {
      this.#cents = cents
    }
    get cents() {
      return this.#cents
    }
  }
  const [own, other] = [1, 2].map((cents) =>
    fileOf(storeOf((state) => state, {}, { price: new Price(cents) })),
  )
  const args = ['compare', other!, '--session', own!]
  expect(await cliJson(...args)).toEqual({ changes: [], unrecorded: ['price'] })
  expect((await cli(...args)).stdout).toMatch(/may differ .* at price/)
})
