import { printable } from '../../../core/text/escape.ts'
import { openSession, type Source } from '../../sources/session.ts'
import { printAnswer } from '../terminal/output.ts'
import { actionAnswer, compareAnswer, requestsAnswer } from '../../answers/inquiries.ts'
import { traceAnswer } from '../../answers/trace.ts'

type Options = Source & { json?: boolean }

export async function action(id: number, options: Options): Promise<void> {
  printAnswer(actionAnswer(await openSession(options), id), options.json)
}

export async function trace(id: number, path: string | undefined, options: Options): Promise<void> {
  const answer = await traceAnswer(options, id, path)
  printAnswer(answer, options.json)
  for (const note of answer.notes) console.error(printable(note))
}

export async function requests(options: Options): Promise<void> {
  printAnswer(requestsAnswer(await openSession(options)), options.json)
}

export async function compare(other: string, options: Options): Promise<void> {
  printAnswer(await compareAnswer(options, other), options.json)
}
