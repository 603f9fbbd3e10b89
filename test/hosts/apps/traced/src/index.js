import { buy, refund } from './buy.js'

Object.assign(globalThis, { buy, refund })
