import { install } from './project.mjs'

install()
