import { readFileSync, symlinkSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { temporaryDirectory } from './inspector.ts'
import { ROOT, start } from './processes.ts'

/** A user's project with these files, in which Vitest can run. */
export function project(files: Record<string, string> = {}) {
  const dir = temporaryDirectory()
  symlinkSync(join(ROOT, 'node_modules'), join(dir, 'node_modules'))
  const path = (name: string) => join(dir, name)
  for (const [name, text] of Object.entries({ 'package.json': '{"type":"module"}', ...files }))
    writeFileSync(path(name), text)
  return {
    path,
    edit: (name: string, before: string, after: string) =>
      writeFileSync(path(name), readFileSync(path(name), 'utf8').replace(before, after)),
    vitest: () =>
      start(process.execPath, [join(ROOT, 'node_modules/vitest/vitest.mjs'), 'run', '--no-cache'], {
        cwd: dir,
      }).ended,
  }
}
