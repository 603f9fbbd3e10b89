/** The app's answer to the command `written`: which line of its reducer wrote a value. */
export type Written =
  | {
      /**
       * `assigned`: the line set the value. `copied`: it made the object or list that holds the
       * value, as a spread does; a later line may have put the value in.
       */
      how: 'assigned' | 'copied'
      /** In the form of an entry's `stack`. */
      stack: string
      /** The reducer now gives another value than the recorded one. */
      differs: boolean
    }
  /** Why the line cannot be known. */
  | { unknown: string }

/** The app's answer to the command `step`. */
export interface Stepped {
  /** False if no debugger stopped it. */
  paused: boolean
}

/** What a reader must know beside the frames, in sentences. */
export function caveatsOf(written: Written): string[] {
  if ('unknown' in written) return [`The line that wrote it is not known. ${written.unknown}`]
  const caveats: string[] = []
  if (written.how === 'copied')
    caveats.push(
      'This line made the object or list that holds the value, which went in here or after.',
    )
  if (written.differs)
    caveats.push(
      'Run again, the reducer writes another value: it has been edited, or it is not pure.',
    )
  return caveats
}
