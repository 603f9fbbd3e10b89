import { existsSync } from 'node:fs'
import { join } from 'node:path'
import { fail } from './project.mjs'
import { canInstallDebianPackage, installDebianPackage, onPath, pathFromEnv } from './system.mjs'

/**
 * Finds `FIREFOX_PATH`, else the machine's Firefox.
 * @returns {string | undefined}
 */
function findFirefox() {
  const { PROGRAMFILES } = process.env
  const installed = [
    ...['firefox', 'firefox-esr'].flatMap(onPath),
    '/Applications/Firefox.app/Contents/MacOS/firefox',
    ...(PROGRAMFILES ? [join(PROGRAMFILES, 'Mozilla Firefox/firefox.exe')] : []),
  ]
  return pathFromEnv('FIREFOX_PATH') ?? installed.find(existsSync)
}

/**
 * Finds Firefox or installs it. Ends this process if it can do neither.
 * @returns {string}
 */
export function ensureFirefox() {
  try {
    if (!findFirefox() && canInstallDebianPackage()) {
      console.error("The host tests need Firefox and found none. Installing Debian's...")
      installDebianPackage('firefox-esr')
    }
    return findFirefox() ?? fail('The host tests need Firefox. Install it, or set FIREFOX_PATH.')
  } catch (error) {
    return fail(/** @type {Error} */ (error).message)
  }
}
