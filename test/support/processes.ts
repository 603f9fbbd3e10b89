import { type ChildProcess, spawn } from 'node:child_process'
import { once } from 'node:events'
import { createServer } from 'node:net'
import { join } from 'node:path'
import { onTestFinished, vi } from 'vitest'

export const ROOT = join(import.meta.dirname, '../..')
export const CLI = join(ROOT, 'dist/cli.js')

export interface Running {
  child: ChildProcess
  stdout: string
  stderr: string
  /** Resolves with the first match on stdout. */
  printed(pattern: RegExp): Promise<string>
  ended: Promise<{ code: number | null; stdout: string; stderr: string }>
}

/** A process that is killed when the test ends. */
export function start(
  command: string,
  args: string[],
  options: { cwd?: string; env?: object } = {},
): Running {
  const child = spawn(command, args, {
    cwd: options.cwd ?? ROOT,
    env: { ...process.env, ...options.env },
  })
  onTestFinished(() => void child.kill('SIGKILL'))
  const running: Running = {
    child,
    stdout: '',
    stderr: '',
    printed: (pattern) =>
      vi.waitFor(
        () => {
          const [match] = pattern.exec(running.stdout) ?? []
          if (!match) throw new Error(`No ${pattern} in: ${running.stdout}${running.stderr}`)
          return match
        },
        { timeout: 50_000, interval: 10 },
      ),
    ended: once(child, 'close').then(([code]) => ({
      code,
      stdout: running.stdout,
      stderr: running.stderr,
    })),
  }
  child.stdout.setEncoding('utf8').on('data', (text) => (running.stdout += text))
  child.stderr.setEncoding('utf8').on('data', (text) => (running.stderr += text))
  return running
}

/** Runs a module in the checkout, where `redux-retrace` is the built package. */
export function startScript(source: string, flags: string[] = []): Running {
  return start(process.execPath, [...flags, '--input-type=module', '-e', source])
}

export const cli = (...args: (string | number)[]) =>
  start(process.execPath, [CLI, ...args.map(String)]).ended

export async function cliJson(...args: (string | number)[]) {
  const { code, stdout, stderr } = await cli(...args, '--json')
  if (code !== 0) throw new Error(stderr + stdout)
  return JSON.parse(stdout)
}

export async function startServerProcess(...args: (string | number)[]) {
  const server = start(process.execPath, [CLI, 'serve', '--no-open', ...args.map(String)])
  return Object.assign(server, { url: await server.printed(/http:\S+(?=\n)/) })
}

let lastPort = 20_000 + 1000 * Number(process.env.VITEST_POOL_ID ?? 0) + (process.pid % 500)

/** Below the range from which the system deals out ports, so no other test is given it meanwhile. */
export async function freePort(): Promise<number> {
  const port = (lastPort += 2)
  const server = createServer().listen(port, '127.0.0.1')
  try {
    await once(server, 'listening')
  } catch {
    return freePort()
  }
  await new Promise((closed) => server.close(closed))
  return port
}
