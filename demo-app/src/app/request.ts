/** Calls the backend: a POST if there is a body. Throws the backend's message if it refuses. */
export async function request<Result>(path: string, body?: unknown): Promise<Result> {
  const headers = { 'content-type': 'application/json' }
  const response = await fetch(
    `/api/${path}`,
    body === undefined ? {} : { method: 'POST', headers, body: JSON.stringify(body) },
  )
  const answer = await response.json()
  if (!response.ok) throw new Error(answer.message)
  return answer
}
