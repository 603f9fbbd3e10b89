import { build, install } from './project.mjs'

install()
build({ types: true })
