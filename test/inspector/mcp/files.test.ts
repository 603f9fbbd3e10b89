import { existsSync, mkdirSync, readFileSync, symlinkSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { expect, test } from 'vitest'
import { startTestInspector, temporaryDirectory } from '../../support/inspector.ts'
import { add, storeOf } from '../../support/stores.ts'
import { connectMcp } from './mcp-client.ts'

const SECRET = 'hunter2'
const OTHER_FILES = {
  'keys.json': `{"key":"${SECRET}"}`,
  'accounts.json': `[{"type":"${SECRET}"}]`,
  'settings.env': `${SECRET}=1`,
  'broken.json': `{"key": ${SECRET}}`,
  'envelope.json': `{"payload":"[${SECRET}"}`,
}

/** A project, and beside it a folder whose name starts the same. Both have the same files. */
function machine() {
  const top = temporaryDirectory()
  const [project, outside] = [join(top, 'app'), join(top, 'app-secrets')]
  const store = storeOf()
  store.dispatch(add(3))
  const files = {
    ...OTHER_FILES,
    'bug.retrace': store.retrace.export(),
    'export.json': JSON.stringify({ payload: '[{"type":"add"}]' }),
  }
  for (const folder of [project, outside]) {
    mkdirSync(join(folder, 'inner'), { recursive: true })
    for (const [name, text] of Object.entries(files)) writeFileSync(join(folder, name), text)
  }
  symlinkSync(join(outside, 'keys.json'), join(project, 'link.json'))
  symlinkSync(join(outside, 'inner'), join(project, 'linked'))
  return { project, outside }
}

const errorOf = (call: Promise<unknown>) =>
  call.then(
    (answer) => `answered ${answer}`,
    ({ message }) => message,
  )

test('outside the working directory only recordings open, and no error quotes a file', async () => {
  const { project, outside } = machine()
  const { url } = await startTestInspector()
  const mcp = await connectMcp(['--url', url, '--allow-control'], project)
  expect(await mcp.json('state', { session: 'keys.json' })).toEqual({ key: SECRET })
  expect(await mcp.json('state', { session: join(outside, 'bug.retrace') })).toEqual({ n: 3 })
  expect(await mcp.json('log', { session: join(outside, 'export.json') })).toHaveLength(1)

  const refused = [
    ...Object.keys(OTHER_FILES).map((name) => join(outside, name)),
    ...['../app-secrets/keys.json', 'link.json', 'linked/../keys.json', '/dev/stdin'],
    ...['settings.env', 'broken.json', 'envelope.json'],
  ]
  for (const file of refused) {
    const errors = await Promise.all([
      errorOf(mcp.texts('state', { session: file })),
      errorOf(mcp.texts('log', { session: file })),
      errorOf(mcp.texts('import', { file })),
      errorOf(mcp.texts('export', { session: file, file: 'copy.retrace' })),
    ])
    expect(errors).toEqual(Array(4).fill(expect.stringContaining(`Cannot read ${file}: `)))
    expect(errors.join()).not.toContain(SECRET)
  }
})

test("the root of the file system is no project, and the user's own --session is anywhere", async () => {
  const { project, outside } = machine()
  const mcp = await connectMcp(['--session', join(outside, 'keys.json')], '/')
  expect(await mcp.json('state')).toEqual({ key: SECRET })
  await expect(mcp.json('state', { session: join(project, 'keys.json') })).rejects.toThrow(
    'only recordings',
  )
})

test('export replaces only recordings, and a tool cannot name a module', async () => {
  const { project, outside } = machine()
  symlinkSync(join(outside, 'profile'), join(project, 'dangling.retrace'))
  writeFileSync(join(project, 'reducer.js'), 'export default () => 1')
  const mcp = await connectMcp(['--allow-control', '--session', 'bug.retrace'], project)
  for (const file of [
    'new/run.txt',
    'export.json',
    join(outside, 'new.retrace'),
    'linked/new.json',
  ])
    await mcp.texts('export', { file })
  expect(readFileSync(join(project, 'export.json'), 'utf8')).toMatch(/^\{"retrace"/)

  for (const file of ['keys.json', 'link.json', 'dangling.retrace', 'linked/run.sh'])
    await expect(mcp.texts('export', { file })).rejects.toThrow(`Cannot write ${file}`)
  expect(readFileSync(join(outside, 'keys.json'), 'utf8')).toContain(SECRET)
  expect(existsSync(join(outside, 'profile'))).toBe(false)

  const session = join(outside, 'export.json')
  await expect(mcp.texts('state', { session, reducer: 'reducer.js' })).rejects.toThrow('no states')
})
