import { render } from '../render'
import { store } from '../store'

render(store)
