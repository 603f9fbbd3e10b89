const OURS = '^(core|agent|inspector|demo-app|scripts|test|bench)/'
const PUBLIC_ENTRIES = ['agent/index.ts', 'inspector/server/index.ts']

const UI = 'inspector/ui/'
const BELOW_FEATURES = ['core/', `${UI}components/`, `${UI}store/`]

/** Each feature of the window, and the features that it may import: only ones listed above it. */
const FEATURES = {
  feedback: [],
  chart: [],
  operations: [],
  problems: [],
  requests: [],
  dispatcher: ['feedback'],
  trace: ['feedback'],
  travel: ['problems'],
  tree: ['feedback', 'trace'],
  watch: ['feedback', 'operations', 'trace'],
  runs: ['feedback', 'tree'],
  history: ['feedback', 'operations', 'requests', 'travel'],
  details: ['chart', 'dispatcher', 'problems', 'requests', 'trace', 'tree', 'watch'],
  palette: ['details', 'operations', 'travel', 'tree'],
}
const featureFolder = (name) => `${UI}features/${name}/`

/** Each folder, and what it may import of this project beside itself. */
const LAYERS = {
  'core/': [],
  'agent/': ['core/'],
  'inspector/server/': ['core/'],
  'inspector/sources/': ['core/', 'inspector/server/'],
  'inspector/answers/': ['core/', 'inspector/sources/'],
  'inspector/testing/': ['core/', 'inspector/sources/'],
  'inspector/vite/': ['core/', 'inspector/server/', 'inspector/sources/'],
  'inspector/mcp/': ['core/', 'inspector/server/', 'inspector/sources/', 'inspector/answers/'],
  'inspector/cli/': [
    'core/',
    'inspector/server/',
    'inspector/sources/',
    'inspector/answers/',
    'inspector/mcp/',
  ],
  [UI]: ['core/'],
  [`${UI}components/`]: ['core/'],
  [`${UI}store/`]: ['core/', `${UI}components/`],
  ...Object.fromEntries(
    Object.entries(FEATURES).map(([name, below]) => [
      featureFolder(name),
      [...BELOW_FEATURES, ...below.map(featureFolder)],
    ]),
  ),
  [`${UI}shell/`]: [...BELOW_FEATURES, `${UI}features/`],
  'demo-app/': PUBLIC_ENTRIES,
  'scripts/': PUBLIC_ENTRIES,
}

/** @type {import('dependency-cruiser').IConfiguration} */
export default {
  forbidden: [
    ...Object.entries(LAYERS).map(([folder, allowed]) => ({
      name: `layer-${folder.replaceAll('/', '-')}imports`,
      severity: 'error',
      from: { path: `^${folder}` },
      to: { path: OURS, pathNot: [folder, ...allowed].map((path) => `^${path}`) },
    })),
    {
      name: 'folder-has-a-layer',
      comment: 'Add the folder to LAYERS or FEATURES.',
      severity: 'error',
      from: {
        path: '^inspector/',
        pathNot: [`${UI}main.tsx`, ...Object.keys(LAYERS).filter((folder) => folder !== UI)].map(
          (path) => `^${path}`,
        ),
      },
      to: { path: OURS },
    },
    { name: 'no-cycles', severity: 'error', from: {}, to: { circular: true } },
    { name: 'no-unresolved', severity: 'error', from: {}, to: { couldNotResolve: true } },
    {
      name: 'no-node-in-portable-code',
      comment: 'This code also runs in browsers. Only a *.node.ts file may need Node.',
      severity: 'error',
      from: { path: '^(core|agent|inspector/ui|demo-app/src)/', pathNot: '^agent/.*\\.node\\.ts$' },
      to: { dependencyTypes: ['core'] },
    },
    {
      name: 'no-host-libraries-in-core',
      severity: 'error',
      from: { path: '^core/' },
      to: { path: '^node_modules/(@types/)?(react|react-dom|react-redux|ws|jiti|vite)/' },
    },
    {
      name: 'redux-as-types-only',
      comment: "The agent works with the app's own Redux and brings none.",
      severity: 'error',
      from: { path: '^(core|agent)/' },
      to: { path: '^node_modules/(redux|@reduxjs/toolkit)/', dependencyTypesNot: ['type-only'] },
    },
    {
      name: 'demo-imports-by-package-name',
      severity: 'error',
      from: { path: '^demo-app/' },
      to: { path: '^(agent|inspector)/', dependencyTypesNot: ['aliased'] },
    },
  ],
  options: {
    doNotFollow: { path: 'node_modules' },
    tsPreCompilationDeps: true,
    tsConfig: { fileName: 'tsconfig.json' },
    enhancedResolveOptions: {
      exportsFields: ['exports'],
      conditionNames: ['import', 'require', 'node', 'default', 'types'],
      mainFields: ['module', 'main', 'types'],
    },
  },
}
