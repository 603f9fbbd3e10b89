import { createContext, useContext } from 'react'
import type { ProblemKind } from '../../../../core/query/findings.ts'
import type { Problem } from '../../../../core/query/problems.ts'

export interface ShownProblems {
  /** This and `marks` leave out the kinds that are dismissed. */
  all: Problem[]
  marks: { position: number; isError: boolean }[]
  /** The kinds that are dismissed for this app. */
  dismissed: ProblemKind[]
  setDismissed(kinds: ProblemKind[]): void
}

export const ProblemsContext = createContext<ShownProblems>({
  all: [],
  marks: [],
  dismissed: [],
  setDismissed() {},
})

export function useProblems(): ShownProblems {
  return useContext(ProblemsContext)
}
