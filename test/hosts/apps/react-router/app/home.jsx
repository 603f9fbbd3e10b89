export { Counter as default } from '../Counter'
