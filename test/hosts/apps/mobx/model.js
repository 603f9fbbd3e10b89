import { observable } from 'mobx'

export const counter = observable({ count: 0 })
