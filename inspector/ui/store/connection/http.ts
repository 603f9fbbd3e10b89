import type { ApiError } from '../../../../core/http-api.ts'

const TOKEN_KEY = 'retrace.token'

/** Keeps the server's token for this tab, and takes it out of the address so that links lack it. */
export function takeTokenFromAddress(): void {
  const url = new URL(location.href)
  const token = url.searchParams.get('token')
  if (token === null) return
  sessionStorage.setItem(TOKEN_KEY, token)
  url.searchParams.delete('token')
  history.replaceState(null, '', url)
}

export function serverUrl(path: string): URL {
  const url = new URL(path, location.origin)
  const token = sessionStorage.getItem(TOKEN_KEY)
  if (token) url.searchParams.set('token', token)
  return url
}

/** `fetch` with the token. An error status rejects, with the server's message. */
export async function request(path: string, init?: RequestInit): Promise<Response> {
  const response = await fetch(serverUrl(path), init)
  if (response.ok) return response
  const body = (await response.json().catch(() => undefined)) as ApiError | undefined
  throw new Error(body?.error ?? `The server answered with status ${response.status}.`)
}

export async function post<Answer>(path: string, body: object): Promise<Answer> {
  return (await request(path, { method: 'POST', body: JSON.stringify(body) })).json()
}
