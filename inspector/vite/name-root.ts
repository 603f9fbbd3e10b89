import type { ViteDevServer } from 'vite'
import { ROOT_HEADER } from '../server/traces/dev-server.ts'

/**
 * One inspector may serve many projects. When it reads a script, this tells it the project's root.
 */
export function nameRoot({ middlewares, config }: ViteDevServer): void {
  middlewares.use((request, response, next) => {
    if (ROOT_HEADER in request.headers)
      response.setHeader(ROOT_HEADER, encodeURIComponent(config.root))
    next()
  })
}
