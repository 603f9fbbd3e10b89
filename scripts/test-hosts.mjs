// Runs test/hosts/ against the packed package. Arguments go to Vitest, but for --no-types, which
// leaves the type declarations out of the build.
import {
  cpSync,
  mkdirSync,
  mkdtempSync,
  readdirSync,
  readFileSync,
  rmSync,
  writeFileSync,
} from 'node:fs'
import { tmpdir } from 'node:os'
import { join } from 'node:path'
import { ensureChrome } from './chrome.mjs'
import { ensureFirefox } from './firefox.mjs'
import { build, install, root, run, runNpm, runTool } from './project.mjs'

const hosts = join(root, 'test/hosts')
const args = process.argv.slice(2)
const vitestArgs = args.filter((arg) => arg !== '--no-types')

install()
install(hosts)
await ensureChrome()
const env = {
  ...process.env,
  FIREFOX_PATH: ensureFirefox(),
  NEXT_TELEMETRY_DISABLED: '1',
}
build({ types: !args.includes('--no-types') })
installPacked(join(hosts, 'node_modules/redux-retrace'))
runTool('vitest', ['run', '--config', 'test/hosts/vitest.config.ts', ...vitestArgs], { env })

/**
 * Packs the built package, and unpacks it as an install would.
 * @param {string} destination
 */
function installPacked(destination) {
  const staging = mkdtempSync(join(tmpdir(), 'retrace-pack-'))
  // npm 10 runs `prepare` even with --ignore-scripts, so it is given a copy that has no scripts.
  const manifest = JSON.parse(readFileSync(join(root, 'package.json'), 'utf8'))
  writeFileSync(join(staging, 'package.json'), JSON.stringify({ ...manifest, scripts: {} }))
  for (const path of manifest.files)
    cpSync(join(root, path), join(staging, path), { recursive: true })
  runNpm(['pack', '--silent'], {
    cwd: staging,
    stdio: ['ignore', 'ignore', 2],
  })

  const tarball = String(readdirSync(staging).find((name) => name.endsWith('.tgz')))
  rmSync(destination, { recursive: true, force: true })
  mkdirSync(destination)
  run('tar', ['-xzf', join(staging, tarball), '-C', destination, '--strip-components=1'])
  rmSync(staging, { recursive: true })
}
