import { fileURLToPath } from 'node:url'

/** A path in dist/: beside this bundle or, when this file runs as source, in the checkout. */
export function builtFile(name: string): string {
  const folder = import.meta.url.endsWith('.ts') ? '../../dist/' : './'
  return fileURLToPath(new URL(folder + name, import.meta.url))
}
