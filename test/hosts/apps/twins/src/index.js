import { createElement, StrictMode } from 'react'
import { createRoot } from 'react-dom/client'
import { Counter, StoreProvider } from '../Counter.jsx'

const app = createElement(StoreProvider, null, createElement(Counter))
createRoot(document.body.appendChild(document.createElement('div'))).render(
  createElement(StrictMode, null, app),
)
