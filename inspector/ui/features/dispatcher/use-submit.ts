import { useState } from 'react'
import type { Command } from '../../../../core/protocol.ts'
import { TextError } from '../../../../core/text/text-error.ts'
import { messageOf } from '../../../../core/values/opaque.ts'
import { client } from '../../store/connection/socket.ts'
import { useSession } from '../../store/view/hooks.ts'

interface Fault {
  message: string
  /** The offset of a syntax error. */
  at?: number
}

/** Reads a text as a command and sends it. A failure is reported until it is dismissed or the text changes. */
export function useSubmit(
  text: string,
  read: () => Command,
  onDone: () => void,
): { fault: Fault | undefined; submit(): Promise<void>; dismiss(): void } {
  const session = useSession()
  const [failure, setFailure] = useState<Fault & { text: string }>()
  const submit = async (): Promise<void> => {
    try {
      setFailure(undefined)
      await client.command(session, read())
      onDone()
    } catch (error) {
      if (error instanceof TextError) setFailure({ text, message: error.message, at: error.offset })
      else setFailure({ text, message: `It failed in the app: ${messageOf(error)}` })
    }
  }
  return {
    fault: failure?.text === text ? failure : undefined,
    submit,
    dismiss: () => setFailure(undefined),
  }
}
