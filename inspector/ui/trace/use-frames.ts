import { useEffect, useState } from 'react'
import type { TraceFrame, TraceResponse } from '../../../core/http-api.ts'
import { useAppSelector } from '../app/hooks.ts'
import { post } from '../connection/http.ts'

/** An entry that is only passed over asks for nothing. */
const DELAY_MS = 60

/** A stack in the app's own sources; undefined until the server has mapped it. */
export function useFrames(stack: string | undefined): TraceFrame[] | undefined {
  const session = useAppSelector(({ view }) => view.session)
  const [answer, setAnswer] = useState<{ stack: string; frames: TraceFrame[] }>()
  useEffect(() => {
    if (!stack) return
    let isWanted = true
    const timer = setTimeout(async () => {
      const { frames } = await post<TraceResponse>('/api/trace', { session, stack }).catch(() => ({
        frames: [],
      }))
      if (isWanted) setAnswer({ stack, frames })
    }, DELAY_MS)
    return () => {
      isWanted = false
      clearTimeout(timer)
    }
  }, [session, stack])
  return answer?.stack === stack ? answer?.frames : undefined
}
