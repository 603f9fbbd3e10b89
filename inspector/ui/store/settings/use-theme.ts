import { useAppSelector } from '../hooks.ts'
import { useMedia } from '../../components/use-media.ts'

export function useTheme(): 'dark' | 'light' {
  const theme = useAppSelector(({ settings }) => settings.theme)
  const prefersDark = useMedia('(prefers-color-scheme: dark)')
  if (theme !== 'system') return theme
  return prefersDark ? 'dark' : 'light'
}
