import { action, autorun } from 'mobx'
import { counter } from '../model'
import '../retrace'

const add = action('counter/added', (amount) => (counter.count += amount))

document.body.innerHTML = '<output></output><button>Add</button>'
document.querySelector('button').onclick = () => add(1)
autorun(() => (document.querySelector('output').textContent = counter.count))
