const SIGNATURES: [start: string, kind: string][] = [
  ['\x1f\x8b', 'compressed with gzip. Unpack it first'],
  ['PK\x03\x04', 'a zip archive. Unpack it first'],
  ['\x28\xb5\x2f\xfd', 'compressed with zstd. Unpack it first'],
  ['\xfd7zXZ', 'compressed with xz. Unpack it first'],
  ['BZh', 'compressed with bzip2. Unpack it first'],
  ['\x89PNG', 'an image, not a recording'],
  ['\xff\xd8\xff', 'an image, not a recording'],
  ['%PDF', 'a PDF document, not a recording'],
  ['\xff\xfe\0\0', 'in UTF-32. Save it as UTF-8'],
  ['\0\0\xfe\xff', 'in UTF-32. Save it as UTF-8'],
]

/** The text of a file in UTF-8 or UTF-16, without byte-order mark and with `\n` between lines. */
export function textOf(content: Uint8Array | string): string {
  const text = typeof content === 'string' ? content : decode(content)
  const unmarked = text.replace(/^\uFEFF+/, '')
  // Neither character can stand unescaped in a JSON string.
  return unmarked.includes('\r') ? unmarked.replace(/\r\n|\r/g, '\n') : unmarked
}

/** The line, from 1, on which a character stands. */
export function lineAt(text: string, offset: number): number {
  let line = 1
  for (let at = text.indexOf('\n'); at >= 0 && at < offset; at = text.indexOf('\n', at + 1)) line++
  return line
}

function decode(bytes: Uint8Array): string {
  const start = String.fromCharCode(...bytes.subarray(0, 8))
  const foreign = SIGNATURES.find(([signature]) => start.startsWith(signature))
  if (foreign) throw new Error(`the file is ${foreign[1]}`)

  const encoding = encodingOf(bytes)
  const read = (fatal: boolean, stream: boolean): string =>
    new TextDecoder(encoding, { fatal }).decode(bytes, { stream })
  // `stream` holds back a last character that was cut in two, as in a torn line. In Node it takes
  // several times the memory, so it is used only where that may be so.
  const endsWhole = encoding === 'utf-8' && (bytes[bytes.length - 1] ?? 0) < 0x80
  try {
    return read(true, !endsWhole)
  } catch (error) {
    const text = read(false, true)
    const line = lineAt(text, text.indexOf('\uFFFD'))
    throw new Error(`line ${line}: this is not ${encoding.toUpperCase()} text. Save it as UTF-8`, {
      cause: error,
    })
  }
}

/** JSON starts with an ASCII character, so without a mark its zero byte gives UTF-16 away. */
function encodingOf([first, second]: Uint8Array): string {
  if ((first === 0xff && second === 0xfe) || (first !== 0 && second === 0)) return 'utf-16le'
  if ((first === 0xfe && second === 0xff) || (first === 0 && second !== 0)) return 'utf-16be'
  return 'utf-8'
}
