import { expect, test } from 'vitest'
import { startTestInspector } from '../../support/inspector.ts'

test('a probe tells any page that Retrace listens, why it would be refused, and no more', async () => {
  const { url } = await startTestInspector()
  const probe = async (origin: string) => {
    const response = await fetch(`${url}/?retrace-probe`, { headers: { origin } })
    expect(response.headers.get('access-control-allow-origin')).toBe('*')
    return response.json()
  }
  expect([await probe('http://localhost:3000'), await probe('https://shop.test')]).toEqual([
    { name: 'redux-retrace' },
    { name: 'redux-retrace', refusal: expect.stringMatching('--allow-origin https://shop.test') },
  ])
})
