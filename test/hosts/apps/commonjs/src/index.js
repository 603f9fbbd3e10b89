/* eslint-disable @typescript-eslint/no-require-imports */
const { configureStore } = require('@reduxjs/toolkit')
const { default: reducer } = require('../reducer')
const { render } = require('../render')

render(configureStore({ reducer }))
