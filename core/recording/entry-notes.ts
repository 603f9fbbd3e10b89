import type { Entry, Warning } from '../history/entry.ts'
import { maskText, type Redact } from '../values/secrets.ts'

/** The fields of an entry's record that hold none of the app's values. */
export function notesText(entry: Entry, warnings: Warning[] | undefined): string {
  const { id, time, duration, role, origin, sanitized, untimed, cause, thunk, stack } = entry
  const skipped = entry.skipped || undefined
  const hidden = entry.hidden || undefined
  const differs = entry.differs || undefined
  const inherits = entry.inherits || undefined
  const usual = `"id":${id},"time":${time}${duration ? `,"duration":${duration}` : ''}`
  const { untraced } = entry
  const flags = skipped ?? hidden ?? differs ?? sanitized ?? untimed ?? untraced
  if ((flags ?? role ?? origin ?? cause ?? thunk ?? stack ?? warnings) === undefined) return usual
  const notes = {
    skipped,
    role,
    origin,
    hidden,
    differs,
    inherits,
    sanitized,
    untimed,
    untraced,
    cause,
    thunk,
    stack,
  }
  return `${usual},${JSON.stringify({ ...notes, warnings }).slice(1, -1)}`
}

/** The keys within a secret are secret too. */
export function publicWarnings(warnings: Warning[], redact: Redact | undefined): Warning[] {
  if (!redact) return warnings
  return warnings.map((warning) => {
    const secret = warning.path.findIndex((key) => typeof key === 'string' && redact(key))
    const path = secret < 0 ? warning.path : warning.path.slice(0, secret + 1)
    return {
      ...warning,
      path: path.map((key) => (typeof key === 'string' ? maskText(key, redact) : key)),
    }
  })
}
