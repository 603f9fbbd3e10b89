import { makeStore } from '../make-store'
import { render } from '../render'

render(makeStore())
