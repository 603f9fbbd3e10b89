import { registerGlobals } from './devtools/register-globals.ts'

// A bundler leaves the agent out only behind the plain condition below. In a page where nothing has
// replaced that expression, it would throw for want of a `process`, so one is lent for that moment.
const lendsProcess = !('process' in globalThis)
if (lendsProcess) Reflect.set(globalThis, 'process', { env: {} })
if (process.env.NODE_ENV !== 'production') registerGlobals()
if (lendsProcess) Reflect.deleteProperty(globalThis, 'process')
