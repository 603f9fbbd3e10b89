import { installGlobals } from 'redux-retrace'

const url = new URLSearchParams(location.search).get('url')
if (url) installGlobals({ url })
// Redux Toolkit looks for the globals as it loads.
window.scenes = import('./pages.jsx').then(({ scenes }) => scenes)
