import { ensureChrome } from './chrome.mjs'
import { build, install, runTool } from './project.mjs'

install()
const env = { ...process.env, CHROME_PATH: await ensureChrome() }
build({ types: true })
runTool('vitest', ['run', ...process.argv.slice(2)], { env })
