import { type ReactNode, useMemo, useState } from 'react'
import { type ProblemKind, problemKinds } from '../../../../core/query/findings.ts'
import { Problems } from '../../../../core/query/problems.ts'
import type { Recording } from '../../../../core/recording/recording.ts'
import { loadStored, saveStored } from '../../store/settings/storage.ts'
import { useRecording } from '../../store/view/hooks.ts'
import { useScan } from '../../store/view/use-scan.ts'
import { ProblemsContext, type ShownProblems } from './use-problems.ts'

interface Dismissal {
  app: string
  kind: ProblemKind
}

const create = (recording: Recording): Problems => new Problems(recording)
const loadDismissals = (): Dismissal[] =>
  loadStored('dismissed', { list: [] as Dismissal[] }).list.filter(Boolean)

/** Finds the problems once, for the timeline, the tab and the list. */
export function ProblemsProvider({ children }: { children: ReactNode }): ReactNode {
  const { app } = useRecording().header
  const { all, marks } = useScan(create).result
  const [dismissals, setDismissals] = useState(loadDismissals)
  const value = useMemo((): ShownProblems => {
    const dismissed = problemKinds.filter((kind) =>
      dismissals.some((it) => it.app === app && it.kind === kind),
    )
    const isShown = ({ kind }: { kind: ProblemKind }): boolean => !dismissed.includes(kind)
    return {
      all: all.filter(isShown),
      marks: marks
        .filter(isShown)
        .map(({ position, kind }) => ({ position, isError: kind === 'error' || kind === 'nan' })),
      dismissed,
      setDismissed(kinds) {
        // Another window may have dismissed something for another app meanwhile.
        const others = loadDismissals().filter((it) => it.app !== app)
        const list = [...others, ...kinds.map((kind) => ({ app, kind }))]
        saveStored('dismissed', { list })
        setDismissals(list)
      },
    }
  }, [all, marks, app, dismissals])
  return <ProblemsContext value={value}>{children}</ProblemsContext>
}
