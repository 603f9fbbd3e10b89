import { expect, test } from 'vitest'
import { agentSize } from '../../scripts/agent-size.mjs'

// The target is 12 KB, which the agent misses: docs/performance.md says why. This keeps it from growing.
const CEILING = 24_500

test('retrace() stays within its size in a browser bundle', async () => {
  const size = await agentSize()
  expect(size).toBeGreaterThan(5000)
  expect(size).toBeLessThanOrEqual(CEILING)
})
