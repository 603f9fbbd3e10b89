import type { WriteSite } from '../protocol.ts'

/** What a person must know beside the frames of the line that wrote a value, in sentences. */
export function writeSiteCaveats(site: WriteSite): string[] {
  if ('unknown' in site) return [`The line that wrote it is not known. ${site.unknown}`]
  const caveats: string[] = []
  if (site.how === 'copied')
    caveats.push(
      'This line made the object or list that holds the value, which went in here or after.',
    )
  if (site.differs)
    caveats.push(
      'Run again, the reducer writes another value: it has been edited, or it is not pure.',
    )
  return caveats
}
