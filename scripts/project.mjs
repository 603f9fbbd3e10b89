// The steps that the npm scripts share. They run on a fresh clone, so they import only Node.
import { spawnSync } from 'node:child_process'
import { existsSync, readFileSync } from 'node:fs'
import { join, resolve } from 'node:path'

export const root = join(import.meta.dirname, '..')

/**
 * Runs a command in the project's folder, and ends this process if it fails.
 * @param {string} command
 * @param {string[]} args
 * @param {import('node:child_process').SpawnSyncOptions} [options]
 */
export function run(command, args, options) {
  const { status, error } = spawnSync(command, args, { cwd: root, stdio: 'inherit', ...options })
  if (error) console.error(`Could not run ${command}: ${error.message}`)
  if (status !== 0) process.exit(status ?? 1)
}

/**
 * On Windows npm is a batch file, which needs a shell. Node warns if a shell is given a list of
 * arguments, so they are joined, and must need no quoting.
 * @param {string[]} args
 * @param {import('node:child_process').SpawnSyncOptions} [options]
 */
export function runNpm(args, options) {
  if (process.platform === 'win32') run(`npm ${args.join(' ')}`, [], { ...options, shell: true })
  else run('npm', args, options)
}

/**
 * Runs the command that an installed package of the same name provides.
 * @param {string} name
 * @param {string[]} args
 * @param {import('node:child_process').SpawnSyncOptions} [options]
 */
export function runTool(name, args, options) {
  const { bin } = readJson(`node_modules/${name}/package.json`)
  run(process.execPath, [join(root, 'node_modules', name, bin[name] ?? bin), ...args], options)
}

/**
 * @param {string} message
 * @returns {never}
 */
export function fail(message) {
  console.error(message)
  process.exit(1)
}

/** Installs the locked packages, unless they are all there. */
export function install(cwd = root) {
  if (isInstalled(cwd)) return
  console.error('Installing dependencies...')
  const args = ['ci', '--include=dev', '--ignore-scripts', '--no-audit', '--no-fund']
  runNpm(args, { cwd, stdio: ['ignore', 2, 2] })
}

/**
 * Builds dist/. It reports on stderr, as stdout belongs to `npm pack --json`.
 * @param {{ types: boolean }} options type declarations take most of the time
 */
export function build({ types }) {
  console.error('Building Retrace...')
  // tsdown's own command would greet each user of Node 20 with a warning.
  const options = JSON.stringify({ logLevel: 'warn', ...(!types && { dts: false }) })
  const script = `import('tsdown').then(({ build }) => build(${options}))`
  run(process.execPath, ['-e', script], { stdio: ['ignore', 2, 2] })
  runTool('vite', ['build', '--logLevel', 'warn'], { stdio: ['ignore', 2, 2] })
}

/** @param {string} project */
function isInstalled(project) {
  /** @type {Record<string, { version: string, optional?: boolean }>} */
  const locked = readJson(join(project, 'package-lock.json')).packages
  return Object.entries(locked).every(([folder, { version, optional }]) => {
    if (folder === '' || optional) return true
    const manifest = join(project, folder, 'package.json')
    return existsSync(manifest) && readJson(manifest).version === version
  })
}

/** @param {string} file */
function readJson(file) {
  return JSON.parse(readFileSync(resolve(root, file), 'utf8'))
}
