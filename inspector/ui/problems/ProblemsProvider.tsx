import { type ReactNode, useMemo } from 'react'
import { Problems } from '../../../core/query/problems.ts'
import type { Recording } from '../../../core/recording/recording.ts'
import { useScan } from '../view/use-scan.ts'
import { ProblemsContext } from './use-problems.ts'

const create = (recording: Recording): Problems => new Problems(recording)

/** Finds the problems once, for the timeline, the tab and the list. */
export function ProblemsProvider({ children }: { children: ReactNode }): ReactNode {
  const { all, marks } = useScan(create).result
  const { length } = marks
  const value = useMemo(() => ({ all, marks, length }), [all, marks, length])
  return <ProblemsContext value={value}>{children}</ProblemsContext>
}
