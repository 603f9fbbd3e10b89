import * as agent from './index.ts'
import * as stubs from './stubs.ts'

// The entry `redux-retrace/dev`. The condition is spelled out for each export, as that is the one
// form which every bundler resolves early enough to leave the agent out.

export type {
  Connection,
  Controller,
  HistoryEntry,
  RetraceExtension,
  RetraceOptions,
} from './index.ts'

export const retrace: typeof agent.retrace =
  process.env.NODE_ENV === 'production' ? stubs.retrace : agent.retrace

export const devToolsEnhancer: typeof agent.devToolsEnhancer =
  process.env.NODE_ENV === 'production' ? stubs.devToolsEnhancer : agent.devToolsEnhancer

export const composeWithDevTools: typeof agent.composeWithDevTools =
  process.env.NODE_ENV === 'production' ? stubs.composeWithDevTools : agent.composeWithDevTools

export const retraceMiddleware: typeof agent.retraceMiddleware =
  process.env.NODE_ENV === 'production' ? stubs.retraceMiddleware : agent.retraceMiddleware

export const connect: typeof agent.connect =
  process.env.NODE_ENV === 'production' ? stubs.connect : agent.connect

export const installGlobals: typeof agent.installGlobals =
  process.env.NODE_ENV === 'production' ? stubs.installGlobals : agent.installGlobals
