import { createHash } from 'node:crypto'
import { AnyMap, type TraceMap } from '@jridgewell/trace-mapping'
import { HASH_LENGTH } from '../../../core/text/stack.ts'

const BUNDLED =
  /__webpack_require__|__turbopack_|__toESM|__commonJS|^\s*\/\/ (\S+\/)?node_modules\//m

/** One version of a script that an app ran, with its source map. */
export class Script {
  readonly address: string
  readonly text: string
  /** As V8 gives it for the script that ran. */
  readonly hash: string
  /** The project's directory, if its dev server named it. */
  readonly root: string | undefined
  /** What the last `sourceMappingURL` comment names. Found once, as each frame asks for it. */
  readonly mapReference: string | undefined
  /** The text of a map that lies in a file of its own, and that file's address. */
  externalMap: { text: string; address: string } | undefined
  private parsed: { map: TraceMap | undefined } | undefined
  private hasBundlerMarks: boolean | undefined

  constructor(address: string, text: string, root?: string) {
    this.address = address
    this.text = text
    this.root = root
    this.hash = createHash('sha256').update(text).digest('hex').slice(0, HASH_LENGTH)
    this.mapReference = [...text.matchAll(/^\/\/[#@] sourceMappingURL=(\S+)/gm)].at(-1)?.[1]
  }

  get size(): number {
    return this.text.length + (this.externalMap?.text.length ?? 0)
  }

  /** Whether a bundler has left its marks in the text, which is searched once, on first use. */
  get isBundle(): boolean {
    return (this.hasBundlerMarks ??= BUNDLED.test(this.text))
  }

  /** Undefined if there is none, or it is damaged. It is parsed on first use. */
  get map(): TraceMap | undefined {
    this.parsed ??= { map: this.parseMap() }
    return this.parsed.map
  }

  private parseMap(): TraceMap | undefined {
    try {
      if (this.externalMap) return new AnyMap(this.externalMap.text, this.externalMap.address)
      const [, type, data] = /^data:([^,]*),(.*)/.exec(this.mapReference ?? '') ?? []
      if (!data) return undefined
      const isBase64 = type!.endsWith(';base64')
      const json = isBase64 ? Buffer.from(data, 'base64').toString() : decodeURIComponent(data)
      return new AnyMap(json, this.address)
    } catch {
      return undefined
    }
  }
}
