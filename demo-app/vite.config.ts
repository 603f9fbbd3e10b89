import react from '@vitejs/plugin-react'
import { defineConfig } from 'vite'
import { shopBackend } from './server/backend.ts'

export default defineConfig({
  plugins: [react(), shopBackend()],
  cacheDir: '../node_modules/.vite-demo',
  server: { host: '127.0.0.1' },
})
