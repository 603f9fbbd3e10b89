import { writeFileSync } from 'node:fs'
import { join } from 'node:path'
import fc from 'fast-check'
import { expect, test } from 'vitest'
import { toJson } from '../../../core/text/json.ts'
import { startTestInspector, temporaryDirectory } from '../../support/inspector.ts'
import { cli } from '../../support/processes.ts'
import { holder, set, storeOf } from '../../support/stores.ts'
import { connectMcp } from '../mcp/mcp-client.ts'

const TEXT = 'a\x1b[2J\x7f\x85\x9b\u061c\u200e\u200f\u2028\u202e\u2067\rz'
const RAW = /(?![\n\t])[\p{Cc}\p{Bidi_Control}\u2028\u2029]/u

test('JSON has no control or direction character, and parses to the same value', () => {
  const text = fc.string({ unit: fc.constantFrom(...TEXT, '\\', '"', '\n', '\ud800', '😀') })
  fc.assert(
    fc.property(text, text, fc.boolean(), (key, value, pretty) => {
      const json = toJson({ [key]: [value] }, { pretty })
      expect(json).not.toMatch(RAW)
      expect(JSON.parse(json)).toEqual({ [key]: [value] })
    }),
    { seed: 1 },
  )
})

test('no command, tool or route prints one, wherever the app put it', async () => {
  const store = storeOf(holder, { name: TEXT })
  const Named = Object.defineProperty(class {}, 'name', { value: TEXT })
  const values = [
    TEXT,
    NaN,
    new Error(TEXT),
    Symbol(TEXT),
    new RegExp(TEXT.replace('[', '')),
    new Named(),
  ]
  store.dispatch(set(() => ({ [TEXT]: [...values, new Map([[TEXT, 1]])] })))
  store.dispatch({ type: TEXT })
  const file = join(temporaryDirectory(), 'run.retrace')
  writeFileSync(file, store.retrace.export())
  const { url, importFile } = await startTestInspector()
  await importFile(store.retrace.export(), TEXT)

  const printed = [await (await fetch(`${url}/api/sessions`)).text()]
  const calls = [['log'], ['state'], ['diff', 1], ['search', 'z'], ['problems'], ['state', 'none']]
  for (const call of [
    ...calls.map((it) => [...it, '--session', file]),
    ['sessions', '--url', url],
  ]) {
    for (const flags of [[], ['--json']]) {
      const { stdout, stderr } = await cli(...call, ...flags)
      printed.push(stdout + stderr)
    }
  }
  printed.push((await cli('log', `--${TEXT}`)).stderr)
  const mcp = await connectMcp(['--session', file])
  printed.push(...(await mcp.texts('state')))
  printed.push(await mcp.texts('log', { session: `./${TEXT}` }).catch(({ message }) => message))
  for (const text of printed) {
    expect(text).toContain('\\u009b')
    expect(text).not.toMatch(RAW)
  }
})
