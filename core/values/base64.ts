const alphabet = 'ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/'

interface NodeBuffer {
  from(buffer: ArrayBufferLike, start: number, length: number): { toString(as: 'base64'): string }
}

/** Without padding. A browser's or Node's own function is many times faster than a loop. */
export function toBase64(bytes: Uint8Array & { toBase64?(): string }): string {
  const { Buffer } = globalThis as { Buffer?: NodeBuffer }
  const padded =
    bytes.toBase64?.() ??
    Buffer?.from(bytes.buffer, bytes.byteOffset, bytes.length).toString('base64') ??
    byLoop(bytes)
  return padded.slice(0, Math.ceil((bytes.length * 4) / 3))
}

/** For React Native, and older browsers. */
function byLoop(bytes: Uint8Array): string {
  const pieces: string[] = []
  for (let start = 0; start < bytes.length; start += 3072) {
    const end = Math.min(start + 3072, bytes.length)
    const codes = new Array<number>(Math.ceil((end - start) / 3) * 4)
    for (let at = start, filled = 0; at < end; at += 3) {
      const second = at + 1 < end ? bytes[at + 1]! : 0
      const third = at + 2 < end ? bytes[at + 2]! : 0
      const group = (bytes[at]! << 16) | (second << 8) | third
      for (let shift = 18; shift >= 0; shift -= 6)
        codes[filled++] = alphabet.charCodeAt((group >> shift) & 63)
    }
    pieces.push(String.fromCharCode(...codes))
  }
  return pieces.join('')
}

export function fromBase64(text: string): Uint8Array<ArrayBuffer> {
  const digits = new Uint8Array(128)
  for (let digit = 0; digit < 64; digit++) digits[alphabet.charCodeAt(digit)] = digit
  const bytes = new Uint8Array(Math.floor((text.length * 3) / 4))
  for (let at = 0, buffer = 0, bits = 0, filled = 0; at < text.length; at++) {
    buffer = (buffer << 6) | (digits[text.charCodeAt(at)] ?? 0)
    bits += 6
    if (bits >= 8) bytes[filled++] = buffer >> (bits -= 8)
  }
  return bytes
}
