import { useBrowser, watchConsole } from './browser.ts'
import { InspectorPage } from './inspector-page.ts'
import { startTestInspector } from './inspector.ts'

/** Call at the top of a test file. Each call of the result opens a window on a server with no app. */
export function useEmptyWindow() {
  const browser = useBrowser()
  return async (serverOptions = {}, pageOptions = {}) => {
    const inspector = await startTestInspector(serverOptions)
    const page = await browser.newPage(pageOptions)
    const problems = watchConsole(page)
    const window = await InspectorPage.open(page, inspector.url)
    await window.shows('Waiting for an app')
    return { inspector, page, problems, window, url: inspector.agentUrl }
  }
}
