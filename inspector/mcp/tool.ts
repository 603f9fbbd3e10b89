import { z } from 'zod'
import type { ControlOptions } from '../answers/control-commands.ts'
import type { ReadOptions } from '../answers/read-commands.ts'
import type { RunSource } from '../sources/run.ts'
import type { Paging } from './bounded.ts'

/** The arguments of all tools. Each tool's schema says which of them it takes. */
export type ToolArguments = ReadOptions &
  Paging &
  Partial<Omit<ControlOptions, 'id' | 'url' | 'reducer' | 'files'>> & { other?: string }

export interface Tool {
  about: string
  input: z.ZodRawShape
  /** The first text is JSON. Any others are advice, such as how to get the rest. */
  answer(input: ToolArguments & RunSource): Promise<string[]>
}

export const id = z.number().int().min(0).describe("An entry's id; 0 is the starting state")
export const session = z.string().optional().describe("A run's id, an app name or a file")
