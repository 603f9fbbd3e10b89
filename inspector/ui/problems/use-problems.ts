import { createContext, useContext } from 'react'
import type { Problems } from '../../../core/query/problems.ts'

export const ProblemsContext = createContext<Pick<Problems, 'all' | 'marks'>>({
  all: [],
  marks: [],
})

export function useProblems(): Pick<Problems, 'all' | 'marks'> {
  return useContext(ProblemsContext)
}
