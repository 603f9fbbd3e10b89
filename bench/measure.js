import { fork, spawn } from 'node:child_process'
import { once } from 'node:events'
import { mkdtempSync, readdirSync, readFileSync, rmSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { join } from 'node:path'
import { setTimeout as sleep } from 'node:timers/promises'

export const CLI = join(import.meta.dirname, '../dist/cli.js')

export function percentile(values, share) {
  return values.toSorted((a, b) => a - b)[Math.floor((values.length - 1) * share + 0.5)]
}

export const median = (values) => percentile(values, 0.5)

export async function repeat(times, measure) {
  const results = []
  while (results.length < times) results.push(await measure(results.length))
  return results
}

export const number = (value) => Number(value.toPrecision(value < 10 ? 2 : 3)).toLocaleString('en')

export const time = (ms) =>
  ms < 1 ? `${number(ms * 1000)} µs` : ms < 1000 ? `${number(ms)} ms` : `${number(ms / 1000)} s`

export const bytes = (size) =>
  size < 1e3
    ? `${Math.round(size)} B`
    : size < 1e6
      ? `${number(size / 1e3)} KB`
      : `${number(size / 1e6)} MB`

/** A row of a table of targets. */
export function against(name, value, target, format = time) {
  if (target === undefined) return [name, format(value), '', '']
  return [name, format(value), format(target), value <= target ? 'met' : '**missed**']
}

export const table = (head, rows) =>
  [head, head.map(() => '---'), ...rows].map((row) => `| ${row.join(' | ')} |`).join('\n')

/** A script of this folder in a process of its own, which answers over IPC. */
export function child(script, args, execArgv = []) {
  const process = fork(join(import.meta.dirname, script), args.map(String), {
    execArgv,
    stdio: ['ignore', 'ignore', 'inherit', 'ipc'],
  })
  const failed = once(process, 'exit').then(([code]) =>
    Promise.reject(new Error(`${script} ${args} ended with ${code}`)),
  )
  failed.catch(() => {})
  const next = async () => (await Promise.race([once(process, 'message'), failed]))[0]
  return { next, ask: (message) => (process.send(message), next()), stop: () => process.kill() }
}

/** Waits until a recording in the server's directory ends with an action of this type. */
export async function stored(dir, type) {
  const endsWithIt = (name) =>
    name.endsWith('.retrace') && readFileSync(join(dir, name)).includes(type, -1000)
  while (!readdirSync(dir).some(endsWithIt)) await sleep(5)
}

/** The real command, saving to a directory of its own. */
export async function startServer() {
  const dir = mkdtempSync(join(tmpdir(), 'retrace-bench-'))
  const server = spawn(process.execPath, [CLI, '--no-open', '--port', '0', '--dir', dir], {
    stdio: ['ignore', 'pipe', 'inherit'],
  })
  const url = String((await once(server.stdout, 'data'))[0]).trim()
  const stop = async () => {
    await Promise.all([once(server, 'exit'), server.kill()])
    rmSync(dir, { recursive: true })
  }
  return { url, dir, pid: server.pid, stop }
}
