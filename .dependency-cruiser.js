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

/** The parts of core/ and of agent/, lowest first. Each imports code only from those before it. */
const STACKS = {
  'core/': [
    ['values/'],
    ['text/'],
    ['patch/'],
    ['history/'],
    ['recording/'],
    ['protocol.ts', 'http-api.ts', 'dev-server.ts'],
    ['query/'],
    ['files/'],
    ['runs/'],
    ['regression/'],
    ['client/'],
  ],
  'agent/': [
    // The small files at the top: all but those that later rows name.
    ['(?!(enhancer|middleware|index|dev|register)\\.)[^/]+$'],
    ['history/'],
    ['connection/'],
    ['recording/'],
    ['rerun/'],
    ['travel/'],
    ['control/'],
    ['store/'],
    ['devtools/', 'enhancer.ts', 'middleware.ts'],
    ['index.ts', 'dev.ts', 'register.ts', 'register.react-server.ts'],
  ],
}
/** Single files that a lower part imports all the same. */
const SHARED_DOWNWARD = ['core/text/byte-length.ts', 'core/text/units.ts', 'core/history/entry.ts']

function stackRules(top, rows) {
  const patterns = (some) => some.flat().map((part) => `^${top}${part}`)
  const name = top.replace('/', '')
  const rowRules = rows.slice(0, -1).map((row, index) => ({
    name: `${name}-imports-only-downward`,
    severity: 'error',
    from: { path: patterns([row]) },
    to: {
      path: patterns(rows.slice(index + 1)),
      pathNot: SHARED_DOWNWARD,
      dependencyTypesNot: ['type-only'],
    },
  }))
  const everyPartHasARow = {
    name: `${name}-part-has-a-row`,
    comment: 'Add it to STACKS.',
    severity: 'error',
    from: {},
    to: { path: `^${top}`, pathNot: patterns(rows) },
  }
  return [...rowRules, everyPartHasARow]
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
    ...Object.entries(STACKS).flatMap(([top, rows]) => stackRules(top, rows)),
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
