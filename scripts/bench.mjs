import { join } from 'node:path'
import { ensureChrome } from './chrome.mjs'
import { build, install, root, run } from './project.mjs'

install()
install(join(root, 'bench'))
await ensureChrome()
build({ types: false })
run(process.execPath, ['bench/run.js', ...process.argv.slice(2)])
