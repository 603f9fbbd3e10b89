import type { Command } from '../../../../core/protocol.ts'
import type { Header } from '../../../../core/recording/records.ts'
import { parseAction } from '../../../../core/text/action.ts'
import { parseLiteral } from '../../../../core/text/literal.ts'
import { TextError } from '../../../../core/text/text-error.ts'
import { encode } from '../../../../core/values/encode.ts'

/** Reads an action, or a call of one of the app's action creators. Throws a `TextError`. */
export function commandOf(text: string, creators: Header['creators'] = []): Command {
  const secret = text.search(/undefined\s*\/\* redacted \*\//)
  if (secret >= 0) throw new TextError('Write the secret, which was not recorded,', text, secret)
  const creator = creators.find(({ name }) => text.trimStart().startsWith(`${name}(`))
  if (!creator) return { type: 'dispatch', action: encode(parseAction(text)) }
  // `add(1, 2)` is read as `   [1, 2]`: padded, so that an error's column is that in the text.
  const start = text.indexOf(creator.name) + creator.name.length
  const list = `${' '.repeat(start)}[${text.slice(start + 1).replace(/\)[;\s]*$/, ']')}`
  return { type: 'create', name: creator.name, args: encode(parseLiteral(list)) }
}

/** A menu's label for a dispatched text: its type, or else its start. */
export function nameOf(text: string): string {
  return (/type["']?\s*:\s*["']([^"']+)/.exec(text)?.[1] ?? text).slice(0, 60)
}
