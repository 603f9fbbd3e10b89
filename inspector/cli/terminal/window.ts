import { spawn } from 'node:child_process'
import { once } from 'node:events'
import { existsSync } from 'node:fs'
import nodePath from 'node:path'
import { launchAddress } from './launch-page.ts'

const { DISPLAY, WAYLAND_DISPLAY, WSL_DISTRO_NAME, CI, BROWSER } = process.env

/**
 * Opens the inspector: as a window of its own in Chrome and its kin, else in the usual browser.
 * It never rejects, as the address has been printed and the server is of use without a window.
 */
export async function openWindow(url: string): Promise<void> {
  const hasScreen = process.platform !== 'linux' || DISPLAY || WAYLAND_DISPLAY || WSL_DISTRO_NAME
  if (CI || !hasScreen || BROWSER === 'none') return
  const chrome = BROWSER ? undefined : chromePaths(process.env).find(existsSync)
  try {
    const address = launchAddress(url)
    const browser = chrome
      ? spawn(chrome, [`--app=${address}`], { detached: true, stdio: 'ignore' })
      : await (await import('open')).default(address)
    browser.unref()
    const exitCode = browser.exitCode ?? (await once(browser, 'exit'))[0]
    if (!exitCode) return
  } catch {
    // There is no such program, or it cannot be run.
  }
  console.error('No browser opened. Open the address above in one.')
}

/** Where Chrome and its kin are installed, on any system. */
export function chromePaths(env: NodeJS.ProcessEnv, platform = nodePath): string[] {
  const within = (folders: (string | undefined)[], name: string): string[] =>
    folders.map((folder = '') => platform.join(folder, name))
  const searched = (env.PATH ?? '').split(platform.delimiter)
  const programs = [env.PROGRAMFILES, env['PROGRAMFILES(X86)'], env.LOCALAPPDATA]
  const commands = ['google-chrome', 'chromium', 'chromium-browser', 'microsoft-edge']
  const paths = [
    ...commands.flatMap((name) => within(searched, name)),
    '/Applications/Google Chrome.app/Contents/MacOS/Google Chrome',
    ...within(programs, 'Google/Chrome/Application/chrome.exe'),
    ...within(programs, 'Microsoft/Edge/Application/msedge.exe'),
  ]
  // An empty variable would otherwise stand for the working directory.
  return paths.filter((path) => platform.isAbsolute(path))
}
