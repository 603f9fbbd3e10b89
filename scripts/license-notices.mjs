import { readdirSync, readFileSync } from 'node:fs'
import { join, resolve } from 'node:path'

const PACKAGE_FOLDER = /^.*node_modules\/(?:@[^/]+\/)?[^/]+/
const NOTICE_FILE = /^(licen[cs]e|copying|notice)/i

/**
 * @typedef {{ moduleIds?: string[], originalFileNames?: string[] }} Output
 * @typedef {{ emitFile(file: { type: 'asset', fileName: string, source: string }): unknown }} Bundler
 */

/**
 * A Vite and tsdown plugin that writes out the licence of each package with code or an asset in
 * the bundle.
 * @param {string} fileName relative to the output folder
 */
export function licenseNotices(fileName) {
  let root = process.cwd()
  return {
    name: 'license-notices',
    /** @param {{ root: string }} config */
    configResolved(config) {
      root = config.root
    },
    /**
     * @this {Bundler}
     * @param {unknown} _options
     * @param {Record<string, Output>} bundle
     */
    generateBundle(_options, bundle) {
      const folders = Object.values(bundle)
        .flatMap((output) => output.moduleIds ?? output.originalFileNames ?? [])
        .filter((file) => !file.startsWith('\0'))
        .flatMap((file) => PACKAGE_FOLDER.exec(resolve(root, file).replaceAll('\\', '/')) ?? [])
      if (folders.length === 0) return
      const notices = [...new Set(folders)].map(noticeOf).sort()
      const source = ['# Licences of bundled packages', ...notices].join('\n\n') + '\n'
      this.emitFile({ type: 'asset', fileName, source })
    },
  }
}

/** @param {string} folder */
function noticeOf(folder) {
  const read = (/** @type {string} */ file) => readFileSync(join(folder, file), 'utf8').trim()
  const { name, version, license } = JSON.parse(read('package.json'))
  const texts = readdirSync(folder)
    .filter((file) => NOTICE_FILE.test(file))
    .map(read)
  return [`## ${name} ${version} (${license})`, ...texts].join('\n\n')
}
