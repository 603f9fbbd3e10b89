import { existsSync, readFileSync } from 'node:fs'
import { delimiter, join } from 'node:path'
import { run, runTool } from './project.mjs'

const COMMANDS = ['google-chrome', 'google-chrome-stable', 'chromium', 'chromium-browser', 'chrome']

/**
 * Finds `CHROME_PATH`, else the machine's Chrome or Chromium, else the one Playwright downloaded.
 * @returns {Promise<string | undefined>}
 */
export async function findChrome() {
  const { CHROME_PATH, PROGRAMFILES, LOCALAPPDATA } = process.env
  if (CHROME_PATH) {
    if (existsSync(CHROME_PATH)) return CHROME_PATH
    throw new Error(
      `CHROME_PATH is ${CHROME_PATH}, but there is no such file. Correct or unset it.`,
    )
  }
  const installed = [
    ...COMMANDS.flatMap(onPath),
    '/Applications/Google Chrome.app/Contents/MacOS/Google Chrome',
    '/Applications/Chromium.app/Contents/MacOS/Chromium',
    ...[PROGRAMFILES, process.env['PROGRAMFILES(X86)'], LOCALAPPDATA].flatMap((folder) =>
      folder ? join(folder, 'Google/Chrome/Application/chrome.exe') : [],
    ),
  ].find(existsSync)
  if (installed) return installed
  const { chromium } = await import('playwright')
  return [chromium.executablePath()].find(existsSync)
}

/**
 * Finds a browser or installs one. Ends this process if it can do neither.
 * @returns {Promise<string>}
 */
export async function ensureChrome() {
  const found = await findChrome().catch((error) => fail(error.message))
  if (found) return found
  if (canInstallDebianPackage()) {
    console.error("The browser tests need Chrome and found none. Installing Debian's chromium...")
    const env = { ...process.env, DEBIAN_FRONTEND: 'noninteractive' }
    run('apt-get', ['update', '-qq'], { env })
    run('apt-get', ['install', '-y', '-qq', '--no-install-recommends', 'chromium'], { env })
  } else {
    console.error("The browser tests need Chrome and found none. Downloading Playwright's...")
    runTool('playwright', ['install', '--no-shell', 'chromium'])
  }
  return (await findChrome()) ?? fail('No browser was installed. Set CHROME_PATH to a Chrome.')
}

/** Ubuntu has apt too, but its chromium package only points to a snap. */
function canInstallDebianPackage() {
  if (process.getuid?.() !== 0 || onPath('apt-get').length === 0) return false
  return !/^ID=ubuntu$/m.test(readFileSync('/etc/os-release', 'utf8'))
}

/** @param {string} command */
function onPath(command) {
  const folders = process.env.PATH?.split(delimiter) ?? []
  return folders.map((folder) => join(folder, command)).filter(existsSync)
}

/**
 * @param {string} message
 * @returns {never}
 */
function fail(message) {
  console.error(message)
  process.exit(1)
}
