import JSON5 from 'json5'
import { quote } from './escape.ts'
import { TextError } from './text-error.ts'

const STRING = /"[^"\\\n]*(?:\\[^][^"\\\n]*)*"|'[^'\\\n]*(?:\\[^][^'\\\n]*)*'/y

/** A cursor in typed text, for the parsers of paths, values and filters. */
export class Reader {
  offset = 0
  readonly text: string

  constructor(text: string) {
    this.text = text
  }

  get done(): boolean {
    return this.offset >= this.text.length
  }

  /** Moves past a literal or a sticky pattern, if it comes next, and returns it. */
  take(token: string | RegExp): string | undefined {
    let found: string | undefined
    if (typeof token === 'string') {
      if (this.text.startsWith(token, this.offset)) found = token
    } else {
      token.lastIndex = this.offset
      found = token.exec(this.text)?.[0]
    }
    this.offset += found?.length ?? 0
    return found
  }

  /** A string in single or double quotes, if one comes next. */
  string(): string | undefined {
    const start = this.offset
    if (!/["']/.test(this.text.charAt(start))) return undefined
    const literal = this.take(STRING) ?? this.fail('Unclosed string')
    try {
      // JSON5 takes these two as they are, but warns on the console.
      return JSON5.parse(literal.replaceAll('\u2028', '\\u2028').replaceAll('\u2029', '\\u2029'))
    } catch {
      return this.fail('Invalid escape in the string', start)
    }
  }

  expected(what: string): never {
    const [next] = this.text.slice(this.offset, this.offset + 2)
    this.fail(`Expected ${what} but ${next ? `found ${quote(next, '"')}` : 'the text ends'}`)
  }

  fail(problem: string, offset = this.offset): never {
    throw new TextError(problem, this.text, offset)
  }
}
