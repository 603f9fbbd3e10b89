import js from '@eslint/js'
import reactHooks from 'eslint-plugin-react-hooks'
import { defineConfig, globalIgnores } from 'eslint/config'
import typescript from 'typescript-eslint'

export default defineConfig(
  globalIgnores(['**/dist/', '**/fixtures/', 'test-results/']),
  js.configs.recommended,
  typescript.configs.recommended,
  {
    rules: {
      eqeqeq: ['error', 'smart'],
      'no-eval': 'error',
      'no-new-func': 'error',
      // TypeScript checks names, and knows the globals.
      'no-undef': 'off',
      '@typescript-eslint/no-unused-vars': [
        'error',
        { argsIgnorePattern: '^_', ignoreRestSiblings: true },
      ],
    },
  },
  {
    files: ['inspector/ui/**/*.{ts,tsx}', 'demo-app/**/*.{ts,tsx}', 'bench/**/*.jsx'],
    extends: [reactHooks.configs.flat.recommended],
  },
  {
    files: ['core/**'],
    rules: {
      'no-restricted-globals': ['error', 'window', 'document', 'process', 'Buffer', 'fetch'],
    },
  },
  {
    // Tests make odd values on purpose and are not type-checked.
    files: ['test/**'],
    rules: { 'no-sparse-arrays': 'off', '@typescript-eslint/no-explicit-any': 'off' },
  },
)
