import { spawn } from 'node:child_process'
import { existsSync } from 'node:fs'
import { delimiter, join } from 'node:path'

const {
  PATH = '',
  PROGRAMFILES = '',
  DISPLAY,
  WAYLAND_DISPLAY,
  WSL_DISTRO_NAME,
  CI,
  BROWSER,
} = process.env

/** Opens the inspector: as a window of its own in Chrome and its kin, else in the usual browser. */
export async function openWindow(url: string): Promise<void> {
  const hasScreen = process.platform !== 'linux' || DISPLAY || WAYLAND_DISPLAY || WSL_DISTRO_NAME
  if (CI || !hasScreen || BROWSER === 'none') return
  const chrome = BROWSER ? undefined : findChrome()
  const browser = chrome
    ? spawn(chrome, [`--app=${url}`], { detached: true, stdio: 'ignore' })
    : await (await import('open')).default(url)
  // The address has been printed, which is all that there is to fall back on.
  browser.on('error', () => {}).unref()
}

function findChrome(): string | undefined {
  const commands = ['google-chrome', 'chromium', 'chromium-browser', 'microsoft-edge']
  return [
    ...commands.flatMap((name) => PATH.split(delimiter).map((folder) => join(folder, name))),
    '/Applications/Google Chrome.app/Contents/MacOS/Google Chrome',
    join(PROGRAMFILES, 'Google/Chrome/Application/chrome.exe'),
  ].find(existsSync)
}
