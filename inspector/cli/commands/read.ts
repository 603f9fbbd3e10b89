import type { InspectorClient } from '../../../core/client/client.ts'
import { type Matcher, parseFilter } from '../../../core/query/filter.ts'
import { toJson } from '../../../core/text/json.ts'
import { actionAnswer } from '../../answers/action.ts'
import { compareAnswer } from '../../answers/compare.ts'
import { logAnswer, readCommands, type ReadOptions } from '../../answers/read-commands.ts'
import { requestsAnswer } from '../../answers/requests.ts'
import { sessionsAnswer } from '../../answers/sessions.ts'
import { traceAnswer } from '../../answers/trace.ts'
import { chooseRun, isFile, noteIfStopped, openRun, type RunSource } from '../../sources/run.ts'
import { withClient } from '../../sources/server.ts'
import { UsageError } from '../../sources/usage-error.ts'
import { printAnswer, printRows } from '../terminal/output.ts'

type Options = RunSource & ReadOptions & { json?: boolean; follow?: boolean }

export async function sessions({ url, json, all }: Options & { all?: boolean }): Promise<void> {
  printAnswer(sessionsAnswer(await withClient(url, (client) => client.listed()), all), json)
}

export async function run(name: keyof typeof readCommands, options: Options): Promise<void> {
  printAnswer(readCommands[name](await openRun(options), options), options.json)
}

export async function action(id: number, options: Options): Promise<void> {
  printAnswer(actionAnswer(await openRun(options), id), options.json)
}

export async function trace(id: number, path: string | undefined, options: Options): Promise<void> {
  printAnswer(await traceAnswer(options, id, path), options.json)
}

export async function requests(options: Options): Promise<void> {
  printAnswer(requestsAnswer(await openRun(options)), options.json)
}

export async function compare(other: string, options: Options): Promise<void> {
  printAnswer(await compareAnswer(options, other), options.json)
}

export async function log(options: Options): Promise<void> {
  if (!options.follow) return run('log', options)
  if (isFile(options.session)) throw new UsageError('--follow needs a run on a server, not a file.')
  await withClient(options.url, (client) => follow(client, options))
}

/** Prints the entries that match the filter as they come, until the app ends. */
async function follow(client: InspectorClient, options: Options): Promise<void> {
  const { session, filter = '', json } = options
  const { id } = chooseRun(client.sessions, session)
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
      .filter((entry, index) => matches(entry, seen + index + 1) && entry.id > lastId)
    seen = history.entries.length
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
      else if (!summary?.live) void awaitLastRecords(client, id).then(resolve)
    }
    client.subscribe(check)
    check()
  })
  printNew()
  noteIfStopped(
    client.sessions.find((it) => it.id === id),
    options,
  )
}

/**
 * For a run that has ended, so there is no work to cancel. The server refuses the command, and that
 * answer comes after the records that are on their way.
 */
async function awaitLastRecords(client: InspectorClient, runId: string): Promise<void> {
  await client.command(runId, { type: 'cancel' }).catch(() => {})
}
