import { limits } from './limits.ts'
import type { Inspector, InspectorOptions } from './options.ts'
import { serve } from './serve.ts'

export type { Inspector, InspectorOptions }

/** Starts the server that apps record to and windows read from. Resolves once it listens. */
export function startInspector(options: InspectorOptions = {}): Promise<Inspector> {
  return serve(options, limits)
}
