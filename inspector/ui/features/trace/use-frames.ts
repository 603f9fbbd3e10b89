import { useEffect, useState } from 'react'
import type { TraceRequest, TraceResponse } from '../../../../core/http-api.ts'
import { type TraceFrame, unmappedFrames } from '../../../../core/recording/traces.ts'
import { useAppSelector } from '../../store/hooks.ts'
import { post } from '../../store/connection/http.ts'
import { useRecording } from '../../store/view/hooks.ts'

/** An entry that is only passed over asks for nothing. */
const DELAY_MS = 60

/** A stack, and when it was taken. An entry is one. */
interface Taken {
  stack?: string | undefined
  time: number
}

/** A stack in the app's own sources; undefined until the server has answered. */
export function useFrames(taken: Taken | undefined): TraceFrame[] | undefined {
  const { stack, time } = taken ?? {}
  const session = useAppSelector(({ view }) => view.session)!
  const { traces } = useRecording()
  const key = `${session} ${stack}`
  const [answer, setAnswer] = useState<{ key: string; frames: TraceFrame[] }>()
  useEffect(() => {
    if (!stack) return
    let isWanted = true
    const timer = setTimeout(async () => {
      const request: TraceRequest = { session, stack, time }
      const { frames } = await post<TraceResponse>('/api/trace', request).catch(() => ({
        frames: traces.get(stack) ?? unmappedFrames(stack),
      }))
      if (isWanted) setAnswer({ key, frames })
    }, DELAY_MS)
    return () => {
      isWanted = false
      clearTimeout(timer)
    }
  }, [key, session, stack, time, traces])
  return answer?.key === key ? answer.frames : undefined
}
