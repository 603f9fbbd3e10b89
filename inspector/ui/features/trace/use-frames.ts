import { useEffect, useState } from 'react'
import type { TraceRequest, TraceResponse } from '../../../../core/http-api.ts'
import { type TraceFrame, unmappedFrames } from '../../../../core/recording/traces.ts'
import { post } from '../../store/connection/http.ts'
import { useRecording, useSession } from '../../store/view/hooks.ts'

/** The wait before asking the server, so that arrowing through entries sends no requests. */
const DELAY_MS = 60

/** A stack and when it was taken, as an entry has them. */
interface TimedStack {
  stack?: string | undefined
  time: number
}

/** A stack's frames, mapped to the app's sources; undefined until the server has answered. */
export function useFrames(timed: TimedStack | undefined): TraceFrame[] | undefined {
  const { stack, time } = timed ?? {}
  const session = useSession()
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
