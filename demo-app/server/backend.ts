import type { IncomingMessage } from 'node:http'
import { json } from 'node:stream/consumers'
import { setTimeout as sleep } from 'node:timers/promises'
import type { Plugin } from 'vite'
import type { Credentials, OrderRequest, Review } from '../src/types.ts'
import { products } from './products.ts'

type Reply = [status: number, body: unknown]
type Route = (query: URLSearchParams, body: unknown) => Reply | Promise<Reply>

const LATENCY_MS = 120

/** The shop's HTTP API under /api, served by Vite's dev server and kept in memory. */
export function shopBackend(): Plugin {
  const routes = createRoutes()

  async function answer(request: IncomingMessage): Promise<Reply> {
    const { pathname, searchParams } = new URL(request.url ?? '/', 'http://shop')
    const route = routes[`${request.method} ${pathname}`]
    if (!route) return refuse(404, `There is no ${request.method} /api${pathname}.`)
    const body = request.method === 'POST' ? await json(request) : undefined
    await sleep(LATENCY_MS)
    return route(searchParams, body)
  }

  return {
    name: 'shop-backend',
    configureServer(server) {
      server.middlewares.use('/api', async (request, response) => {
        const [status, body] = await answer(request).catch((error) => refuse(400, String(error)))
        response.writeHead(status, { 'content-type': 'application/json' })
        response.end(JSON.stringify(body))
      })
    },
  }
}

function createRoutes(): Record<string, Route> {
  const reviews = new Map(products.map(({ id }) => [id, [] as Review[]]))
  const reviewsOf = (query: URLSearchParams) => reviews.get(query.get('product') ?? '')
  let lastOrderNumber = 1000

  return {
    'GET /products': () => [200, products],

    'GET /search': async (query) => {
      const text = (query.get('q') ?? '').toLowerCase()
      // Shorter searches take longer, so the answers to quick typing arrive out of order.
      await sleep(Math.max(0, 4 - text.length) * 250)
      const matches = products.filter(({ name }) => name.toLowerCase().includes(text))
      return [200, matches.map(({ id }) => id)]
    },

    'GET /reviews': (query) => [200, reviewsOf(query) ?? []],

    'POST /reviews': (query, body) => {
      const list = reviewsOf(query)
      if (!list) return refuse(404, 'We do not sell that plant.')
      const review = { ...(body as Omit<Review, 'id'>), id: list.length + 1 }
      list.unshift(review)
      return [201, review]
    },

    'POST /login': (_query, body) => {
      const { email, password } = body as Credentials
      if (password !== 'sunlight') return refuse(401, 'That password is wrong.')
      return [200, { email, name: email.split('@')[0] }]
    },

    'POST /orders': (_query, body) => {
      const { card, total } = body as OrderRequest
      if (!Number.isFinite(total)) return refuse(422, 'The total is not a number.')
      if (card === 'declined') return refuse(402, 'The card was declined. Try the other one.')
      return [201, { number: ++lastOrderNumber, total }]
    },
  }
}

function refuse(status: number, message: string): Reply {
  return [status, { message }]
}
