/** How many bytes a text takes in UTF-8. */
export function byteLength(text: string): number {
  let bytes = text.length
  const first = text.search(/[\x80-\uffff]/)
  for (let at = first < 0 ? text.length : first; at < text.length; at++) {
    const code = text.charCodeAt(at)
    const isHalfOfPair = code >= 0xd800 && code <= 0xdfff
    if (code >= 0x80) bytes += code < 0x800 || isHalfOfPair ? 1 : 2
  }
  return bytes
}
