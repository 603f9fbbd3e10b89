import { type Fields, hasOwn, readField, writeField } from './fields.ts'
import { identityOf } from './identity.ts'
import { summary } from './opaque.ts'
import type { Shape } from './shape-types.ts'

/**
 * What tells one platform object from another, by `Symbol.toStringTag`. Left out is what changes
 * with mere use, such as `bodyUsed`, as that would count as a mutation.
 */
const fieldsByTag = new Map(
  Object.entries({
    File: 'name size type lastModified',
    Blob: 'size type',
    Request: 'method url headers',
    Response: 'status statusText url headers',
    AbortSignal: 'aborted reason',
    AbortController: 'signal',
    XMLHttpRequest: 'status responseURL',
    WebSocket: 'url',
    EventSource: 'url',
    ImageBitmap: 'width height',
    ImageData: 'width height data',
  }),
)
const UNREADABLE_TAGS = new Set(['Promise', 'Window', 'global'])
const NAMED_LIST_TAGS = new Set(['Headers', 'FormData', 'URLSearchParams'])
const EVENT_FIELDS =
  'key code button clientX clientY deltaX deltaY altKey ctrlKey metaKey shiftKey inputType data ' +
  'detail message reason error loaded total newURL state target'
/** Node's requests and responses lead on to sockets, parsers and buffers with copies of the body. */
const STREAM_FIELDS = 'statusCode statusMessage method protocol host path url headers _header'

/** Opens an object of the browser or of Node. No body is read. */
export function platformShape(value: Fields, name: string, tag: string): Shape | undefined {
  if (typeof value.nodeType === 'number' && typeof value.nodeName === 'string') {
    const id = typeof value.id === 'string' && value.id ? `#${value.id}` : ''
    return summary(`${name} <${value.nodeName.toLowerCase()}${id}>`, value)
  }
  if (UNREADABLE_TAGS.has(tag) || tag.startsWith('Weak')) return summary(tag, value)
  if (NAMED_LIST_TAGS.has(tag) && Symbol.iterator in value)
    return { kind: 'readable', name, content: byName(value as Iterable<[string, unknown]>) }
  if (tag === 'FileList')
    return {
      kind: 'readable',
      name,
      content: { ...Array.from(value as unknown as unknown[]) } as Fields,
    }

  const readable = (keys: string[], text?: string): Shape => {
    return { kind: 'readable', name, text, id: identityOf(value), content: pick(value, keys) }
  }
  if (typeof value.preventDefault === 'function') {
    // React's events keep its internals in their own fields.
    const own = 'nativeEvent' in value ? [] : Object.keys(value)
    return readable([...EVENT_FIELDS.split(' '), ...own], String(value.type))
  }
  if (typeof value.pipe === 'function' && '_events' in value)
    return readable(STREAM_FIELDS.split(' '))
  const keys = fieldsByTag.get(tag)?.split(' ')
  return keys && readable([...keys, ...Object.keys(value)])
}

function pick(value: Fields, keys: string[]): Fields {
  const content: Fields = {}
  for (const key of keys) {
    const field = readField(value, key)
    if (field != null) writeField(content, key, field)
  }
  return content
}

/** A name that comes several times gets the list of its values. */
function byName(entries: Iterable<[string, unknown]>): Fields {
  const content: Record<string, unknown[]> = {}
  for (const [name, value] of entries) {
    if (hasOwn(content, name)) content[name]!.push(value)
    else writeField(content, name, [value])
  }
  for (const [name, values] of Object.entries(content))
    if (values.length === 1) writeField(content, name, values[0])
  return content
}
