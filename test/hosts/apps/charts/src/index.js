import { createElement, StrictMode } from 'react'
import { flushSync } from 'react-dom'
import { createRoot } from 'react-dom/client'
import { Dashboard } from '../Dashboard.jsx'

// Rendering at once puts the app's own code on the stack of each chart's store too.
const root = createRoot(document.body.appendChild(document.createElement('div')))
flushSync(() => root.render(createElement(StrictMode, null, createElement(Dashboard))))
