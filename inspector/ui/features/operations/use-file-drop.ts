import { useEffect, useState } from 'react'
import { useAppDispatch } from '../../store/hooks.ts'
import { importFile } from './files.ts'

/** Imports a file that is dropped anywhere on the page. Tells whether one is over it now. */
export function useFileDrop(): boolean {
  const dispatch = useAppDispatch()
  const [isOver, setIsOver] = useState(false)
  useEffect(() => {
    const listening = new AbortController()
    const onDrag = (event: DragEvent): void => {
      if (!event.dataTransfer?.types.includes('Files')) return
      event.preventDefault()
      setIsOver(event.type === 'dragover')
      if (event.type === 'drop')
        for (const file of event.dataTransfer.files) dispatch(importFile(file))
    }
    for (const type of ['dragover', 'dragleave', 'drop'] as const)
      addEventListener(type, onDrag, { signal: listening.signal })
    return () => listening.abort()
  }, [dispatch])
  return isOver
}
