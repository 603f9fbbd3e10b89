import { type ReactNode, useMemo } from 'react'
import { KnownTypes } from '../components/ActionType.tsx'
import { TypeWords } from '../components/type-words.ts'
import { useScan } from '../store/view/use-scan.ts'

const create = (): TypeWords => new TypeWords()

/** Tells every `ActionType` inside it which other types the run has. */
export function KnownTypesProvider({ children }: { children: ReactNode }): ReactNode {
  const words = useScan(create).result
  const { size } = words
  const known = useMemo(() => ({ words, size }), [words, size])
  return <KnownTypes value={known}>{children}</KnownTypes>
}
