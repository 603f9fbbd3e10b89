import type { InspectorClient } from '../../../core/client/client.ts'
import { type Matcher, parseFilter } from '../../../core/query/filter.ts'
import { toJson } from '../../../core/text/json.ts'
import { withClient } from '../../sources/server.ts'
import { chooseSession, isFile, openSession, type Source } from '../../sources/session.ts'
import { printAnswer, printRows } from '../terminal/output.ts'
import { UsageError } from '../../sources/usage-error.ts'
import { answers, logAnswer, type Question } from '../../answers/answers.ts'
import { sessionsAnswer } from '../../answers/sessions.ts'

type Options = Source & Question & { json?: boolean; follow?: boolean }

export async function sessions({ url, json, all }: Options & { all?: boolean }): Promise<void> {
  printAnswer(sessionsAnswer(await withClient(url, (client) => client.listed()), all), json)
}

export async function ask(name: keyof typeof answers, options: Options): Promise<void> {
  const recording = await openSession(options)
  if (recording.torn) console.error('The last line of the file is cut short, and was left out.')
  printAnswer(answers[name](recording, options), options.json)
}

export async function log(options: Options): Promise<void> {
  if (!options.follow) return ask('log', options)
  if (isFile(options.session))
    throw new UsageError('--follow needs a session on a server, not a file.')
  await withClient(options.url, (client) => follow(client, options))
}

/** Ends when the app does. */
async function follow(
  client: InspectorClient,
  { session, filter = '', json }: Options,
): Promise<void> {
  const { id } = chooseSession(client.sessions, session)
  const recording = await client.load(id)
  const { history } = recording
  let matches: Matcher
  let revision = -1
  let seen = 0
  let lastId = 0

  const printNew = (): void => {
    if (revision !== history.revision) {
      matches = parseFilter(filter, history)
      revision = history.revision
      seen = 0
    }
    const fresh = history.entries
      .slice(seen)
      .filter((entry) => matches(entry, ++seen) && entry.id > lastId)
    lastId = fresh.reduce((highest, entry) => Math.max(highest, entry.id), lastId)
    const answer = logAnswer(fresh, recording)
    printRows(json ? (answer.json as unknown[]).map((item) => [toJson(item)]) : answer.rows())
  }

  await new Promise<void>((resolve, reject) => {
    const check = (): void => {
      printNew()
      const summary = client.sessions.find((it) => it.id === id)
      const error =
        client.watched(id)?.error ?? (client.connected ? undefined : 'The server is gone.')
      if (error) reject(new Error(error))
      // A reply comes after all the records before it, so none of the last actions is missed.
      else if (!summary?.live)
        client.command(id, { type: 'cancel' }).then(
          () => resolve(),
          () => resolve(),
        )
    }
    client.subscribe(check)
    check()
  })
  printNew()
}
