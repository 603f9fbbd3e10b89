import type { ViteDevServer } from 'vite'
import { ROOT_HEADER } from '../server/traces/dev-server.ts'

/** Tells the inspector whose files these are as it reads a script, for it may serve many projects. */
export function nameRoot({ middlewares, config }: ViteDevServer): void {
  middlewares.use((request, response, next) => {
    if (ROOT_HEADER in request.headers)
      response.setHeader(ROOT_HEADER, encodeURIComponent(config.root))
    next()
  })
}
