import { type RefObject, useEffect, useState } from 'react'

/**
 * Whether an element has the focus, or has a menu open. It counts as left only once the click or
 * key that left it is over, so that nothing moves under a pressed pointer.
 */
export function useInUse(ref: RefObject<HTMLElement | null>): boolean {
  const [isInUse, setIsInUse] = useState(false)
  useEffect(() => {
    const element = ref.current!
    const listening = new AbortController()
    const options = { capture: true, signal: listening.signal }
    const check = (): void =>
      setIsInUse(
        element.contains(document.activeElement) || !!element.querySelector('[aria-expanded=true]'),
      )
    element.addEventListener('focusin', check, options)
    document.addEventListener('click', check, options)
    document.addEventListener('keyup', check, options)
    return () => listening.abort()
  }, [ref])
  return isInUse
}
