import { useMemo } from 'react'
import type { Recording } from '../../../../core/recording/recording.ts'
import type { Operation } from '../../../../core/recording/records.ts'
import { useAppSelector } from '../hooks.ts'
import type { Examples } from './examples.ts'
import {
  type Selection,
  selectExamples,
  selectRecording,
  selectSelection,
  selectDisabledReason,
} from './selectors.ts'

// For the components inside `Workspace`, which is mounted only while there is a recording.

/** New entries are added in place and cause no render. For that, also select `selectCount`. */
export function useRecording(): Recording {
  return useAppSelector(selectRecording)!
}

/** The id of the run that is shown. */
export function useSession(): string {
  return useAppSelector(({ view }) => view.session!)
}

export function useSelection(): Selection {
  return useAppSelector(selectSelection)!
}

/** The state after the selected entry. */
export function useSelectedState(): unknown {
  const selection = useSelection()
  return useMemo(() => selection.recording.history.stateAt(selection.position), [selection])
}

export function useExamples(): Examples {
  return useAppSelector(selectExamples)!
}

export function useDisabledReason(operation: Operation): string | undefined {
  return useAppSelector((state) => selectDisabledReason(state, operation))
}
