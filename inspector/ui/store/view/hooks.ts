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
  selectWhyOff,
} from './selectors.ts'

// For the components inside `Workspace`, which is mounted only while there is a recording.

/** It grows in place, which renders nothing; select `selectCount` to go along with it. */
export function useRecording(): Recording {
  return useAppSelector(selectRecording)!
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

export function useWhyOff(operation: Operation): string | undefined {
  return useAppSelector((state) => selectWhyOff(state, operation))
}
