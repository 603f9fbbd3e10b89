import { existsSync, mkdirSync, readFileSync, symlinkSync, writeFileSync } from 'node:fs'
import { dirname, join } from 'node:path'
import { expect, test, vi } from 'vitest'
import { temporaryDirectory } from '../../support/inspector.ts'
import { CLI, ROOT, start } from '../../support/processes.ts'
import { connectMcp } from '../mcp/mcp-client.ts'

/** Laid out as `npm create vite` does it, with an alias added. */
const TEMPLATE = {
  'package.json': '{ "type": "module" }',
  'tsconfig.json': `{ "files": [], "references": [{ "path": "./tsconfig.node.json" }, { "path": "./tsconfig.app.json" }] }`,
  'tsconfig.node.json': `{ "compilerOptions": { "paths": { "@/*": ["./tools/*"] } }, "include": ["vite.config.ts"] }`,
  'tsconfig.app.json': `{
    "compilerOptions": { /* Bundler mode */ "jsx": "react-jsx", "paths": { "@/*": ["./src/*"] }, },
    "include": ["src"]
  }`,
  '.env': 'VITE_STEP=2\r\nPRIVATE=1\r\nVITE_API=${PRIVATE}/$VITE_STEP/${UNSET:-v1}/${UNSET}\\$5',
  '.env.development': 'VITE_FEED=${VITE_API}${PRIVATE:+/on}',
  'public/vite.svg': '<svg/>'.padEnd(5000),
  'actions.json': '[{ "type": "count/added" }, { "type": "count/added" }]',
  'node_modules/legacy/index.js': `for (const name of ['twice']) exports[name] = (n) => 2 * n`,
  'node_modules/widgets/package.json': '{ "type": "module", "exports": "./index.js" }',
  'node_modules/widgets/index.js': `import './widgets.css'\nexport const size = 3`,
  'node_modules/widgets/widgets.css': 'a { color: red }',
  'src/assets/logo.png': 'x'.repeat(5000),
  'src/assets/icon.svg': '<svg/>',
  'src/index.css': 'a { color: red }',
  'src/cart.module.css': '.total { color: red }',
  'src/step.tsx': `export const step: number = Number(import.meta.env.VITE_STEP)\nexport const label = <b />`,
  'src/reducer.ts': `
    import { createSlice } from '@reduxjs/toolkit'
    import { twice } from 'legacy'
    import { size } from 'widgets'
    import logo from '@/assets/logo.png'
    import icon from './assets/icon.svg?raw'
    import styles from './cart.module.css'
    import './index.css'
    import { step } from '@/step'
    import mark from '/vite.svg'
    import sameLogo from '/src/assets/logo.png'
    import { step as sameStep } from '/src/step'
    const { DEV, MODE, VITE_FEED: feed, PRIVATE = null } = import.meta.env
    const built = typeof __BUILT__ === 'undefined' ? null : __BUILT__
    export default createSlice({
      name: 'count',
      initialState: { n: 0, size, logo, icon, total: styles.total, env: [DEV, MODE, PRIVATE], built, feed, fromRoot: [mark, sameLogo, sameStep] },
      reducers: { added: (state) => void (state.n += twice(step)) },
    }).reducer`,
}

const VITE_CONFIG = `
  import react from '@vitejs/plugin-react'
  import { retrace } from ${JSON.stringify(join(ROOT, 'dist/vite.js'))}
  console.log('from the config')
  export default { plugins: [react(), retrace({ port: 0, dir: 'runs' })], define: { __BUILT__: '"by Vite"' } }`

function project(files: Record<string, string>, packages: string[] = []) {
  const cwd = join(temporaryDirectory(), 'my app')
  const place = (name: string) => {
    mkdirSync(dirname(join(cwd, name)), { recursive: true })
    return join(cwd, name)
  }
  for (const [name, text] of Object.entries(files)) writeFileSync(place(name), text)
  for (const name of packages)
    symlinkSync(join(ROOT, 'node_modules', name), place(`node_modules/${name}`))
  const state = (reducer: string) =>
    start(
      process.execPath,
      [CLI, 'state', '--json', '--session', 'actions.json', '--reducer', reducer],
      { cwd, env: { NODE_ENV: undefined } },
    ).ended
  return { cwd, state }
}

const viteProject = (files = {}) =>
  project({ ...TEMPLATE, 'vite.config.ts': VITE_CONFIG, ...files }, [
    '@reduxjs/toolkit',
    'react',
    'vite',
    '@vitejs/plugin-react',
  ])

const EXPECTED = {
  n: 8,
  size: 3,
  logo: '/src/assets/logo.png',
  icon: '<svg/>',
  env: [true, 'development', null],
  feed: '1/2/v1/$5/on',
  fromRoot: ['/vite.svg', '/src/assets/logo.png', 2],
}

test("a reducer loads through the project's own Vite, which starts no inspector", async () => {
  const { cwd, state } = viteProject()
  const { stdout, stderr } = await state('src/reducer.ts')
  expect(stderr).toBe('from the config\n')
  expect(JSON.parse(stdout)).toMatchObject({ ...EXPECTED, built: 'by Vite' })
  expect(['runs', 'node_modules/.vite'].filter((name) => existsSync(join(cwd, name)))).toEqual([])
})

test('with no Vite it loads too, with made-up values for styles and images', async () => {
  const savedByNotepad = { ...TEMPLATE, '.env': `\uFEFF${TEMPLATE['.env']}` }
  const { stdout, stderr } = await project(savedByNotepad, ['@reduxjs/toolkit', 'react']).state(
    'src/reducer.ts',
  )
  expect(stderr).toBe('')
  expect(JSON.parse(stdout)).toMatchObject({ ...EXPECTED, total: 'total' })
})

test('what Vite cannot load is loaded without it, or else fails with the cause', async () => {
  const { state } = viteProject({
    'common.cjs': 'module.exports = (n = 0) => n + 1',
    'broken.ts': 'export default (state => {{',
    'browser.ts': 'export default localStorage.reducer',
  })
  expect(await state('common.cjs')).toMatchObject({
    stdout: '3\n',
    stderr: expect.stringMatching('without Vite'),
  })
  expect((await state('broken.ts')).stderr).toMatch(/Cannot load broken.ts: .*broken.ts:1:/)
  expect((await state('browser.ts')).stderr).toMatch('The module runs in Node')
})

test('what a reducer prints goes to stderr, and spoils neither JSON nor MCP', async () => {
  const { cwd, state } = project({
    'actions.json': TEMPLATE['actions.json'],
    'noisy.mjs': `
      import { execFileSync } from 'node:child_process'
      import { writeSync } from 'node:fs'
      import { stdout } from 'node:process'
      console.info('loading')
      writeSync(1, 'as pino does\\n')
      execFileSync(process.execPath, ['-p', '"a child"'], { stdio: ['ignore', 'inherit', 'inherit'] })
      setInterval(() => console.log('later'), 1)
      export default (n = 0) => {
        console.log('log'), console.table([n]), console.dir(n), console.count()
        process.stdout.write('written'), stdout.write('imported'), writeSync(process.stdout.fd, 'fd')
        return n + 1
      }`,
  })
  expect(await state('noisy.mjs')).toEqual({
    code: 0,
    stdout: '3\n',
    stderr: expect.stringMatching(/loading\nas pino does\na child[^]*log[^]*writtenimportedfd/),
  })
  const mcp = await connectMcp(['--session', 'actions.json', '--reducer', 'noisy.mjs'], cwd)
  expect([await mcp.json('state'), await mcp.json('state', { at: 1 })]).toEqual([3, 2])
  expect(mcp.streamErrors).toEqual([])
})

test('a command that is ended takes a reducer that never returns with it', async () => {
  const { cwd } = project({
    'actions.json': TEMPLATE['actions.json'],
    'stuck.mjs': `
      import { writeFileSync } from 'node:fs'
      export default () => { writeFileSync('pid', String(process.pid)); for (;;); }`,
  })
  const args = [CLI, 'state', '--session', 'actions.json', '--reducer', 'stuck.mjs']
  const command = start(process.execPath, args, { cwd })
  const file = join(cwd, 'pid')
  const pid = await vi.waitUntil(() => existsSync(file) && readFileSync(file, 'utf8'), 20_000)
  command.child.kill('SIGTERM')
  await command.ended
  expect(() => process.kill(Number(pid), 0)).toThrow('ESRCH')
})

test.each([
  ['throws as it loads', 'throw new Error(text)'],
  ['throws later', 'setTimeout(() => { throw new Error(text) }); await new Promise(() => {})'],
  ['leaves a rejection', 'Promise.reject(new Error(text)); await new Promise(() => {})'],
  ['warns', 'process.emitWarning(text); await new Promise((go) => setTimeout(go))'],
  ['prints', 'console.log(text); process.stderr.write(Buffer.from(text))'],
  ['writes to the descriptor', `(await import('node:fs')).writeSync(2, text)`],
])('no control character reaches stderr from a module that %s', async (_, code) => {
  const { stderr } = await project({
    'actions.json': TEMPLATE['actions.json'],
    'odd.mjs': `const text = 'a\\x1b[2J\\u202eb'; ${code}; export default () => 1`,
  }).state('odd.mjs')
  expect(stderr).toContain('a\\u001b[2J\\u202eb')
  expect(stderr).not.toContain('\x1b')
})
