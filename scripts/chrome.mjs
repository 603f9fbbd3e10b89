import { existsSync } from 'node:fs'
import { join } from 'node:path'
import { fail, runTool } from './project.mjs'
import { canInstallDebianPackage, installDebianPackage, onPath, pathFromEnv } from './system.mjs'

const COMMANDS = ['google-chrome', 'google-chrome-stable', 'chromium', 'chromium-browser', 'chrome']
const HEADLESS_SHELL = 'chromium-headless-shell'

/**
 * Finds `CHROME_PATH`, else the machine's Chrome or Chromium, else the one Playwright downloaded.
 * @returns {Promise<string | undefined>}
 */
export async function findChrome() {
  const chosen = pathFromEnv('CHROME_PATH')
  if (chosen) return chosen
  const { PROGRAMFILES, LOCALAPPDATA } = process.env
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
 * As `findChrome`, but prefers Debian's headless shell. That builds no window around each page, and
 * so takes a third less CPU.
 * @returns {Promise<string | undefined>}
 */
export async function findHeadlessChrome() {
  return pathFromEnv('CHROME_PATH') ?? onPath(HEADLESS_SHELL)[0] ?? findChrome()
}

/** Installs a browser if there is none. Ends this process if it cannot. */
export async function ensureChrome() {
  if (await findChrome().catch((error) => fail(error.message))) return
  if (canInstallDebianPackage()) {
    console.error("The browser tests need Chrome and found none. Installing Debian's chromium...")
    installDebianPackage('chromium', HEADLESS_SHELL)
  } else {
    console.error("The browser tests need Chrome and found none. Downloading Playwright's...")
    runTool('playwright', ['install', '--no-shell', 'chromium'])
  }
  if (!(await findChrome())) fail('No browser was installed. Set CHROME_PATH to a Chrome.')
}
