// Finding and installing the machine's own programs.
import { existsSync, readFileSync } from 'node:fs'
import { delimiter, join } from 'node:path'
import { run } from './project.mjs'

/**
 * The file that an environment variable names, if it is set.
 * @param {string} variable
 */
export function pathFromEnv(variable) {
  const path = process.env[variable]
  if (path && !existsSync(path))
    throw new Error(`${variable} is ${path}, but there is no such file. Correct or unset it.`)
  return path || undefined
}

/** @param {string} command */
export function onPath(command) {
  const folders = process.env.PATH?.split(delimiter) ?? []
  return folders.map((folder) => join(folder, command)).filter(existsSync)
}

/** Ubuntu has apt too, but its browser packages only point to snaps. */
export function canInstallDebianPackage() {
  if (process.getuid?.() !== 0 || onPath('apt-get').length === 0) return false
  return !/^ID=ubuntu$/m.test(readFileSync('/etc/os-release', 'utf8'))
}

/** @param {string[]} names */
export function installDebianPackage(...names) {
  const env = { ...process.env, DEBIAN_FRONTEND: 'noninteractive' }
  run('apt-get', ['update', '-qq'], { env })
  run('apt-get', ['install', '-y', '-qq', '--no-install-recommends', ...names], { env })
}
