import './styles/theme.css'
import './styles/controls.css'
import './styles/overlays.css'
import { createRoot } from 'react-dom/client'
import { Provider } from 'react-redux'
import { App } from './shell/App.tsx'
import { store } from './store/store.ts'
import { followServer } from './store/connection/follow-server.ts'
import { takeTokenFromAddress } from './store/connection/http.ts'
import { viewFromHash } from './store/view/address.ts'
import { addressChanged } from './store/view/view-slice.ts'

const follow = (url: string): unknown =>
  store.dispatch(addressChanged(viewFromHash(new URL(url).hash)))

takeTokenFromAddress()
follow(location.href)
// Not `location`: the window may have rewritten that before the event arrives.
addEventListener('hashchange', ({ newURL }) => follow(newURL))
store.dispatch(followServer())

createRoot(document.getElementById('root')!).render(
  <Provider store={store}>
    <App />
  </Provider>,
)
