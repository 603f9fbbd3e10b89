import { expect, test } from 'vitest'
import { agentSize } from '../../scripts/agent-size.mjs'

// Keeps the development agent from growing unnoticed. Raise it on purpose, with a reason.
const CEILING = 95_500

test('retrace() stays within its size in a browser bundle', async () => {
  const size = await agentSize()
  expect(size).toBeGreaterThan(5000)
  expect(size).toBeLessThanOrEqual(CEILING)
})
