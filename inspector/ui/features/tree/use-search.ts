import { useEffect, useState } from 'react'
import { type Found, search } from '../../../../core/query/search.ts'

const BURST_MS = 12
const NONE: Found[] = []

/** Searches in bursts that leave the window responsive. Undefined until the text has an answer. */
export function useSearch(value: unknown, text: string, limit: number): Found[] | undefined {
  const [answer, setAnswer] = useState<{ text: string; hits: Found[] }>()
  useEffect(() => {
    if (!text) return
    const steps = search(value, text)
    const hits: Found[] = []
    const work = (): void => {
      for (const deadline = performance.now() + BURST_MS; performance.now() < deadline;) {
        const step = steps.next()
        if (step.value) hits.push(step.value)
        if (step.done || hits.length >= limit) return setAnswer({ text, hits })
      }
      timer = setTimeout(work)
    }
    let timer = setTimeout(work)
    return () => clearTimeout(timer)
  }, [value, text, limit])
  if (!text) return NONE
  return answer?.text === text ? answer.hits : undefined
}
