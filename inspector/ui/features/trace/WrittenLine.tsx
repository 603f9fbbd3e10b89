import { X } from 'lucide-react'
import { type ReactNode, useEffect, useState } from 'react'
import type { WriteSite } from '../../../../core/protocol.ts'
import { describePath } from '../../../../core/text/path.ts'
import { writeSiteCaveats } from '../../../../core/text/write-site.ts'
import { messageOf } from '../../../../core/values/opaque.ts'
import type { Path } from '../../../../core/values/path.ts'
import { ClipStart } from '../../components/ClipStart.tsx'
import { client } from '../../store/connection/socket.ts'
import { useAppDispatch } from '../../store/hooks.ts'
import { writtenLineAsked } from '../../store/trace-slice.ts'
import { useSelection, useSession } from '../../store/view/hooks.ts'
import { Frames } from './Frames.tsx'
import { useFrames } from './use-frames.ts'

/** The line of the reducer that wrote a value in the selected entry. */
export function WrittenLine({ path }: { path: Path }): ReactNode {
  const dispatch = useAppDispatch()
  const written = useWritten(path)
  const frames = useFrames(written && 'stack' in written ? written : undefined)

  return (
    <section aria-label="Written" aria-busy={!written}>
      <h3 className="line">
        <span className="caption">Written</span>
        <ClipStart className="mono grow" text={describePath(path)} />
        <button
          className="flat icon"
          aria-label="Close the line"
          onClick={() => dispatch(writtenLineAsked(undefined))}
        >
          <X size={14} />
        </button>
      </h3>
      {(written ? writeSiteCaveats(written) : ['Running the reducer again…']).map((text) => (
        <p key={text} className="muted">
          {text}
        </p>
      ))}
      {frames && <Frames frames={frames} isBrief />}
    </section>
  )
}

/** Asks the app where the selected entry wrote a path, and again if a replay replaces that entry. */
function useWritten(path: Path): (WriteSite & { time: number }) | undefined {
  const session = useSession()
  const entry = useSelection().entry!
  const [last, setLast] = useState<{
    entry: object
    path: Path
    answer: WriteSite & { time: number }
  }>()
  useEffect(() => {
    let isWanted = true
    void client
      .command(session, { type: 'written', id: entry.id, path })
      .catch((error: unknown) => ({ unknown: messageOf(error) }))
      .then((written) => {
        if (isWanted)
          setLast({ entry, path, answer: { ...(written as WriteSite), time: Date.now() } })
      })
    return () => {
      isWanted = false
    }
  }, [session, entry, path])
  return last?.entry === entry && last.path === path ? last.answer : undefined
}
