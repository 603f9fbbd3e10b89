import { ensureChrome } from './chrome.mjs'
import { build, install, runTool } from './project.mjs'

install()
await ensureChrome()
build({ types: true })
runTool('vitest', ['run', ...process.argv.slice(2)])
