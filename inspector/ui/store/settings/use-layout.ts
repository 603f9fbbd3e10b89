import { useAppSelector } from '../hooks.ts'
import { useMedia } from '../../components/use-media.ts'

export function useIsNarrow(): boolean {
  return useMedia('(max-width: 900px)')
}

/** Without a pane of their own, the watches are a tab. */
export function useSideIsShown(): boolean {
  const isNarrow = useIsNarrow()
  return useAppSelector(({ settings }) => settings.showSide) && !isNarrow
}
