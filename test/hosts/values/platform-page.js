import { legacy_createStore as createStore } from 'redux'
import { retrace } from '../../../agent/index.ts'

const reducer = (state = {}, action) => ({ ...state, ...action.values })
const url = new URLSearchParams(location.search).get('url')
const store = createStore(reducer, retrace({ url, redact: ['password', 'authorization'] }))

let count = 0
const put = (values) => store.dispatch({ type: `put ${++count}`, values })
const form = document.querySelector('form')
const { upload, password } = form.elements

upload.addEventListener('change', () =>
  put({ file: upload.files[0], files: upload.files, form: new FormData(form) }),
)
password.addEventListener('keydown', (event) => event.key.startsWith('Arrow') && put({ event }))

Object.assign(globalThis, {
  store,
  put,
  async ask(status) {
    const request = new Request(`/status/${status}?password=hunter`, {
      headers: { Authorization: 'hunter' },
    })
    const response = await fetch(request)
    put({ request, response })
    return response.text()
  },
})
