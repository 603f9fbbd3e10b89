/* eslint-disable @typescript-eslint/no-require-imports */
const { join } = require('node:path')

// React Native's own settings, less those for its native modules.
module.exports = {
  projectRoot: __dirname,
  watchFolders: [join(__dirname, '../../node_modules')],
  maxWorkers: 1,
  cacheStores: ({ FileStore }) => [
    new FileStore({ root: join(__dirname, '../../node_modules/.cache/metro') }),
  ],
  reporter: { update() {} },
  resolver: {
    useWatchman: false,
    resolverMainFields: ['react-native', 'browser', 'main'],
    unstable_conditionNames: ['react-native'],
    unstable_enablePackageExports: process.env.PACKAGE_EXPORTS === 'true',
  },
  transformer: {
    babelTransformerPath: require.resolve('@react-native/metro-babel-transformer'),
    getTransformOptions: async () => ({ transform: { inlineRequires: true } }),
  },
}
