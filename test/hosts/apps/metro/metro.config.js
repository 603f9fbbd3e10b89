/* eslint-disable @typescript-eslint/no-require-imports */
const { join } = require('node:path')

// Metro reads every file that it watches, and all of node_modules would take long.
const packages = [
  '@babel/runtime',
  '@reduxjs/toolkit',
  'immer',
  'metro-runtime',
  'redux',
  'redux-retrace',
  'redux-thunk',
  'reselect',
]

// React Native's own settings, less those for its native modules.
module.exports = {
  projectRoot: __dirname,
  watchFolders: packages.map((name) => join(__dirname, '../../node_modules', name)),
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
