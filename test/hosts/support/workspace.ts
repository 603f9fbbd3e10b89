import { join } from 'node:path'
import { onTestFailed, onTestFinished } from 'vitest'
import { DEFAULT_PORT } from '../../../core/protocol.ts'
import { launchBrowser, watchConsole } from '../../support/browser.ts'
import { InspectorPage } from '../../support/inspector-page.ts'
import { startTestInspector } from '../../support/inspector.ts'
import { start } from '../../support/processes.ts'
import { HOSTS } from './app.ts'

/**
 * An inspector with its window open, and a tab for the app. Recipes take no `url`, so in this
 * browser and in the processes of `startTool`, the default port leads to this inspector. In the
 * browser, every name under .test is this machine's.
 */
export async function openWorkspace() {
  const inspector = await startTestInspector()
  const browser = await launchBrowser([
    `--host-resolver-rules=MAP 127.0.0.1:${DEFAULT_PORT} 127.0.0.1:${inspector.port}, MAP *.test 127.0.0.1`,
  ])
  onTestFinished(() => browser.close())
  const windowPage = await browser.newPage({ viewport: { width: 1440, height: 900 } })
  const page = await browser.newPage({ ignoreHTTPSErrors: true })
  const problems = watchConsole(page)
  onTestFailed(() => console.log("The app's console:", problems))
  return {
    inspector,
    window: await InspectorPage.open(windowPage, inspector.url),
    page,
    /** What the app's console has had of errors and warnings. */
    problems,
  }
}

/** Runs a script from node_modules in an app's folder, until the test ends. */
export function startTool(script: string, args: string[], dir: string, inspectorPort: number) {
  const tool = start(process.execPath, [join(HOSTS, 'node_modules', script), ...args], {
    cwd: dir,
    env: {
      NODE_OPTIONS: `--import=${new URL('local-network.js', import.meta.url)}`,
      DEFAULT_PORT,
      INSPECTOR_PORT: inspectorPort,
      NEXT_TELEMETRY_DISABLED: '1',
      NEXT_IGNORE_INCORRECT_LOCKFILE: '1',
      NO_COLOR: '1',
      // The app runs as it does from a terminal, not as in a test.
      NODE_ENV: undefined,
      VITEST: undefined,
      VITEST_WORKER_ID: undefined,
      FORCE_COLOR: undefined,
    },
  })
  onTestFailed(() => console.log(tool.stdout + tool.stderr))
  // Asked to end, it also ends the processes that it started.
  onTestFinished(async () => {
    tool.child.kill('SIGTERM')
    await tool.ended
  })
  return tool
}
