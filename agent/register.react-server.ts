import { hint } from './host.ts'
import './register.ts'

// `redux-retrace/register` as a server component gets it. No code of ours then reaches the page, so
// only the server can tell of the mistake.
if (process.env.NODE_ENV !== 'production')
  hint(
    '"redux-retrace/register" is imported by a server component, so that import never runs in the browser and records no store there. In Next.js, put it in instrumentation-client.js, beside app/.',
  )
