import { type RefObject, useEffect, useEffectEvent, useState } from 'react'

/**
 * Whether an element has the focus, or has a menu open. It counts as left only once the click or
 * key that left it is over, so that nothing moves under a pressed pointer. Each such click or key outside
 * it calls `onLeft`.
 */
export function useInUse(ref: RefObject<HTMLElement | null>, onLeft: () => void): boolean {
  const [isInUse, setIsInUse] = useState(false)
  const leave = useEffectEvent(onLeft)
  useEffect(() => {
    const element = ref.current!
    const listening = new AbortController()
    const options = { capture: true, signal: listening.signal }
    const check = ({ target }: Event): void => {
      const isUsed =
        element.contains(document.activeElement) || !!element.querySelector('[aria-expanded=true]')
      setIsInUse(isUsed)
      // Safari gives a clicked button no focus.
      if (!isUsed && !element.contains(target as Node)) leave()
    }
    element.addEventListener('focusin', check, options)
    document.addEventListener('click', check, options)
    document.addEventListener('keyup', check, options)
    return () => listening.abort()
  }, [ref])
  return isInUse
}
