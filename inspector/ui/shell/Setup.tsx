import type { ReactNode } from 'react'
import { DEFAULT_PORT } from '../../../core/protocol.ts'
import { serverUrl } from '../store/connection/http.ts'
import { copyText } from '../store/tasks/run-task.ts'
import { useAppDispatch } from '../store/hooks.ts'

/** The lines that connect an app to this very server. */
export function Setup(): ReactNode {
  const dispatch = useAppDispatch()
  const address = serverUrl('/')
  const isUsual = Number(address.port) === DEFAULT_PORT && !address.search
  const url = isUsual ? '' : `url: '${address.href.replace(/^http/, 'ws').replace(/\/$/, '')}'`
  const snippets = {
    'With Vite, in vite.config.ts': `import { retrace } from 'redux-retrace/vite'

export default defineConfig({
  plugins: [retrace(${url && `{ ${url} }`})],
})`,
    'Or anywhere, in your store': `import { retrace } from 'redux-retrace'

const store = configureStore({
  reducer,
  enhancers: (getDefault) =>
    getDefault().prepend(
      retrace({ name: 'my app'${url && `, ${url}`} }),
    ),
})`,
  }
  return Object.entries(snippets).map(([title, code]) => (
    <div key={title} className="snippet">
      <div className="line">
        <h3 className="caption grow">{title}</h3>
        <button className="tag" onClick={() => dispatch(copyText(() => code, 'the lines'))}>
          Copy
        </button>
      </div>
      <pre>{code}</pre>
    </div>
  ))
}
