import { defineGlobals } from './devtools/globals.ts'
import { cancel, hint, later } from './host.ts'
import { isEnabled } from './options.ts'

const PATIENCE_MS = 3000

if (isEnabled({})) {
  const timer = later(
    () =>
      hint(
        'no store has used "redux-retrace/register" yet. Import it first, before Redux Toolkit and your store.',
      ),
    PATIENCE_MS,
  )
  defineGlobals({}, () => cancel(timer))
}
