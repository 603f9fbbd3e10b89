import { onTestFinished, vi } from 'vitest'
import { connections } from '../../../agent/devtools/connect.ts'
import { installGlobals } from '../../../agent/index.ts'
import { startRig } from '../../support/stores.ts'

/** A server, and Redux DevTools' globals on a `window`. */
export async function rigWithGlobals(window: any = {}) {
  const rig = await startRig()
  vi.stubGlobal('window', window)
  onTestFinished(() => {
    for (const monitor of connections.values()) monitor.deref()?.recorder.close()
    vi.unstubAllGlobals()
  })
  installGlobals({ url: rig.url })
  const monitor = () => [...connections.values()].at(-1)!.deref()!
  return {
    ...rig,
    extension: window.__REDUX_DEVTOOLS_EXTENSION__,
    export: () => monitor().recorder.export(),
    import: (text: string) => rig.command({ type: 'import', text }),
    /** The ids and states that the server has, once it has this many entries. */
    async listed(count: number) {
      const { history } = await rig.recording()
      await vi.waitUntil(() => history.entries.length === count, { timeout: 10_000 })
      return history.entries.map(({ id }, index): [number, any] => [id, history.stateAt(index + 1)])
    },
  }
}
