import './styles/theme.css'
import './styles/controls.css'
import './styles/overlays.css'
import { createRoot } from 'react-dom/client'
import { Provider } from 'react-redux'
import { App } from './app/App.tsx'
import { store } from './app/store.ts'
import { followServer } from './connection/follow-server.ts'
import { adoptToken } from './connection/http.ts'
import { viewFromHash } from './view/address.ts'
import { addressChanged } from './view/view-slice.ts'

const readAddress = (): unknown => store.dispatch(addressChanged(viewFromHash(location.hash)))

adoptToken()
readAddress()
addEventListener('hashchange', readAddress)
store.dispatch(followServer())

createRoot(document.getElementById('root')!).render(
  <Provider store={store}>
    <App />
  </Provider>,
)
