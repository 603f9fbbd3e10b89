import { type RefObject, useLayoutEffect, useState } from 'react'

/** An element's inner width or height in pixels; 0 until it is laid out. */
export function useSize(
  ref: RefObject<HTMLElement | null>,
  side: 'clientWidth' | 'clientHeight',
): number {
  const [size, setSize] = useState(0)
  useLayoutEffect(() => {
    const element = ref.current!
    const measure = (): void => setSize(element[side])
    const observer = new ResizeObserver(measure)
    observer.observe(element)
    measure()
    return () => observer.disconnect()
  }, [ref, side])
  return size
}
