import { join } from 'node:path'
import { ensureChrome } from './chrome.mjs'
import { build, install, root, run } from './project.mjs'

install()
install(join(root, 'bench'))
const env = { ...process.env, CHROME_PATH: await ensureChrome() }
build({ types: false })
run(process.execPath, ['bench/run.js', ...process.argv.slice(2)], { env })
