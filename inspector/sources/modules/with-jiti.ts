import { existsSync } from 'node:fs'
import { dirname, join, resolve } from 'node:path'
import { createJiti, type Jiti } from 'jiti'
import type { Fields } from '../../../core/values/fields.ts'
import { importMetaEnv } from './env.ts'
import { assetValue, isAsset } from './bundler-values.ts'
import { aliasTargets } from './tsconfig.ts'

/** As much of Babel's types as is used here. */
interface Babel {
  types: { valueToNode(value: unknown): unknown }
}

interface BabelPath {
  node: {
    source?: { value: string }
    object?: { meta?: { name: string } }
    property?: { name?: string }
  }
  replaceWith(node: unknown): void
  traverse(visitor: Record<string, (path: BabelPath) => void>): void
}

/** Runs TypeScript and JSX with no bundler. */
export function jitiFor(file: string, project: string): Jiti {
  const env = importMetaEnv(project)

  /** jiti knows neither a tsconfig's references, nor the project's root, nor which file imported an asset. */
  const locate = (specifier: string, importer: string): string => {
    const isRelative = specifier.startsWith('.')
    if (isRelative) return isAsset(specifier) ? resolve(dirname(importer), specifier) : specifier
    const exists = (target: string): unknown =>
      isAsset(target) ? existsSync(target.split('?')[0]!) : jiti.esmResolve(target, { try: true })
    const isFromRoot = specifier.startsWith('/')
    const targets = isFromRoot ? [join(project, specifier)] : aliasTargets(specifier, importer)
    return targets.find(exists) ?? specifier
  }

  // It starts from the top, so as to come before jiti's own plugins.
  const pluginFor =
    (importer: string) =>
    ({ types }: Babel): object => ({
      visitor: {
        Program: (program: BabelPath) =>
          program.traverse({
            'ImportDeclaration|ExportDeclaration'({ node: { source } }) {
              if (source) source.value = locate(source.value, importer)
            },
            MemberExpression(path) {
              const { object, property } = path.node
              if (object?.meta?.name === 'import' && property?.name === 'env')
                path.replaceWith(types.valueToNode(env))
            },
          }),
      },
    })

  const assets: ProxyHandler<Fields> = {
    has: (_, name) => isAsset(String(name)),
    get: (_, name) => ({ __esModule: true, default: assetValue(String(name), project) }),
  }
  const compiler = createJiti(file, { fsCache: false })
  const jiti = createJiti(file, {
    tsconfigPaths: true,
    jsx: { runtime: 'automatic' },
    fsCache: false,
    virtualModules: new Proxy({}, assets),
    transform(options) {
      const plugins = [pluginFor(options.filename ?? file)]
      return { code: compiler.transform({ ...options, babel: { ...options.babel, plugins } }) }
    },
  })
  return jiti
}
