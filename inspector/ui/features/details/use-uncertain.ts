import { useMemo } from 'react'
import type { Entry } from '../../../../core/history/entry.ts'
import type { Collector } from '../../../../core/query/collector.ts'
import { uncertainEntries } from '../../../../core/query/late-mutations.ts'
import { useRecording } from '../../store/view/hooks.ts'
import { useScan } from '../../store/view/use-scan.ts'

/** Finds the last entry with a mutation that was found late. No range goes beyond it. */
class LastLateMutation implements Collector {
  position = 0

  add({ warnings }: Entry, position: number): void {
    if (warnings?.some(({ since }) => since !== undefined)) this.position = position
  }
}

const create = (): LastLateMutation => new LastLateMutation()

/** The entries whose state may lack a mutation that was found late. */
export function useUncertainEntries(): Set<Entry> {
  const { entries } = useRecording().history
  const { position } = useScan(create).result
  return useMemo(() => uncertainEntries(entries.slice(0, position)), [entries, position])
}
