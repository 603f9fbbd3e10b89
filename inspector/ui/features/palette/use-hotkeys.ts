import { useEffect } from 'react'
import { dialogOpened } from '../../store/dialog-slice.ts'
import { useAppDispatch } from '../../store/hooks.ts'
import { tabNames } from '../details/tabs.ts'
import { step, togglePlay, travelTo } from '../travel/travel.ts'
import { tabChosen } from '../../store/view/view-slice.ts'

const TAKES_KEYS =
  'input:not([type=range]), select, [contenteditable=true], [role=dialog], [role=menu]'

/** The keys that work anywhere in the window. */
export function useHotkeys(): void {
  const dispatch = useAppDispatch()
  useEffect(() => {
    const focus = (selector: string): void => document.querySelector<HTMLElement>(selector)?.focus()
    const keys = new Map<string, () => unknown>([
      ['?', () => dispatch(dialogOpened({ name: 'keys' }))],
      ['/', () => focus('#filter')],
      ['a', () => focus('[role=grid]')],
      ['t', () => focus('[role=tree]')],
      ['d', () => focus('.dispatcher [contenteditable]')],
      ['[', () => dispatch(step(-1))],
      [']', () => dispatch(step(1))],
      ['p', () => dispatch(togglePlay())],
      ['l', () => dispatch(travelTo(Infinity))],
      ...Object.keys(tabNames).map(
        (tab, index) => [String(index + 1), () => dispatch(tabChosen(tab))] as const,
      ),
    ])
    const ctrlKeys = new Map([['k', () => dispatch(dialogOpened({ name: 'palette' }))]])
    const handlerOf = (event: KeyboardEvent): (() => unknown) | undefined => {
      if ((event.ctrlKey || event.metaKey) && !event.altKey) return ctrlKeys.get(event.key)
      return (event.target as Element).closest(TAKES_KEYS) ? undefined : keys.get(event.key)
    }
    const onKeyDown = (event: KeyboardEvent): void => {
      const run = handlerOf(event)
      if (!run) return
      event.preventDefault()
      run()
    }
    // In the capture phase, since some controls stop their key events from bubbling.
    addEventListener('keydown', onKeyDown, true)
    return () => removeEventListener('keydown', onKeyDown, true)
  }, [dispatch])
}
