import { reactRouter } from '@react-router/dev/vite'

export default {
  plugins: [reactRouter()],
  server: { fs: { allow: ['.', '../../node_modules'] } },
  // Otherwise Vite finds these on the first visit, and reloads the page.
  optimizeDeps: { entries: ['app/*.jsx'] },
}
