import { mkdirSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs'
import { createRequire } from 'node:module'
import { join } from 'node:path'
import { promisify } from 'node:util'
import * as esbuild from 'esbuild'
import * as vite from 'vite'
import { afterAll } from 'vitest'
import webpack from 'webpack'

export const HOSTS = join(import.meta.dirname, '..')
const require = createRequire(import.meta.url)

type Mode = 'development' | 'production'

/** Call at the top of a test file. Its files lie where they can import the installed libraries. */
export function useProject() {
  const dir = mkdtempSync(join(import.meta.dirname, 'temporary-'))
  afterAll(() => rmSync(dir, { recursive: true }))
  let count = 0
  /** Writes a folder of files, and gives its path. */
  const folder = (files: Record<string, string>): string => {
    const path = join(dir, String(++count))
    mkdirSync(path)
    // Without a tsconfig.json of its own, the repository's would lead bundlers to the source.
    const all = { 'package.json': '{}', 'tsconfig.json': '{}', ...files }
    for (const [name, text] of Object.entries(all)) writeFileSync(join(path, name), text)
    return path
  }
  return { folder, entry: (source: string) => join(folder({ 'main.js': source }), 'main.js') }
}

export async function withEsbuild(entry: string, mode: Mode, options: esbuild.BuildOptions = {}) {
  const { outputFiles } = await esbuild.build({
    entryPoints: [entry],
    bundle: true,
    write: false,
    minify: mode === 'production',
    define: { 'process.env.NODE_ENV': JSON.stringify(mode) },
    ...options,
  })
  return outputFiles![0].text
}

export async function withVite(entry: string, mode: Mode) {
  const { output }: any = await vite.build({
    root: join(entry, '..'),
    configFile: false,
    logLevel: 'error',
    mode,
    define: { 'process.env.NODE_ENV': JSON.stringify(mode) },
    build: { write: false, rollupOptions: { input: entry, output: { format: 'iife' } } },
  })
  return output.map(({ code }) => code).join('')
}

export async function withWebpack(entry: string, mode: Mode, config: webpack.Configuration = {}) {
  const output = { path: join(entry, '..'), filename: 'bundle.cjs' }
  const stats = await promisify(webpack as any)({
    context: output.path,
    entry,
    mode,
    devtool: false,
    output,
    ...config,
  })
  if (stats.hasErrors() || stats.hasWarnings()) throw new Error(stats.toString())
  return readFileSync(join(output.path, output.filename), 'utf8')
}

export async function withMetro(entry: string, mode: Mode, resolver: object = {}) {
  const { getDefaultConfig, mergeConfig } = require('metro-config')
  const projectRoot = join(entry, '..')
  const packages = ['redux-retrace', 'redux', 'metro-runtime', '@babel/runtime']
  const config = mergeConfig(await getDefaultConfig(projectRoot), {
    projectRoot,
    watchFolders: [projectRoot, ...packages.map((name) => join(HOSTS, 'node_modules', name))],
    maxWorkers: 1,
    reporter: { update() {} },
    fileMapCacheDirectory: projectRoot,
    cacheStores: metroCache,
    resolver: { useWatchman: false, ...resolver },
    transformer: { babelTransformerPath: require.resolve('@react-native/metro-babel-transformer') },
  })
  const dev = mode === 'development'
  const { code } = await require('metro').runBuild(config, { entry, dev, minify: !dev })
  return code as string
}

const transformed = new Map<string, unknown>()
const metroCache = [
  {
    get: (key: Buffer) => transformed.get(key.toString('hex')) ?? null,
    set: (key: Buffer, value: unknown) => void transformed.set(key.toString('hex'), value),
  },
]
