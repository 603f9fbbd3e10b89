/** The counter's page, with no framework. */
export function render(store) {
  document.body.innerHTML = '<output></output><button>Add</button>'
  const show = () => (document.querySelector('output').textContent = store.getState().count)
  show()
  store.subscribe(show)
  document.querySelector('button').onclick = () =>
    store.dispatch({ type: 'counter/added', payload: 1 })
}
