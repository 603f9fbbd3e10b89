import { McpServer } from '@modelcontextprotocol/sdk/server/mcp.js'
import { StdioServerTransport } from '@modelcontextprotocol/sdk/server/stdio.js'
import { printable } from '../../core/text/escape.ts'
import { messageOf } from '../../core/values/opaque.ts'
import { version } from '../../package.json'
import type { RunSource } from '../sources/run.ts'
import { exitWhenPrinted, stdout } from '../sources/stdout.ts'
import { controlTools } from './control-tools.ts'
import { assistantFiles } from './files.ts'
import { readTools } from './read-tools.ts'
import type { Tool, ToolArguments } from './tool.ts'

export async function serveMcp({
  allowControl,
  ...source
}: RunSource & { allowControl?: boolean }): Promise<void> {
  const server = new McpServer({ name: 'retrace', version })
  const files = assistantFiles(process.cwd(), source.session)
  const calls = new Set<Promise<unknown>>()
  const tools = { ...readTools, ...(allowControl && controlTools) }
  for (const [name, { about, input: inputSchema, answer }] of Object.entries<Tool>(tools)) {
    const config = {
      description: about,
      inputSchema,
      annotations: { readOnlyHint: name in readTools },
    }
    server.registerTool(name, config, async (input: ToolArguments) => {
      const session = input.session ?? source.session
      const notes = new Set<string>()
      const note = (text: string): void => void notes.add(text)
      const call = answer({ ...input, ...source, session, note, files })
      calls.add(call)
      try {
        return { content: [...(await call), ...notes].map(textContent) }
      } catch (error) {
        return { content: [messageOf(error), ...notes].map(textContent), isError: true }
      } finally {
        calls.delete(call)
      }
    })
  }

  await server.connect(new StdioServerTransport(process.stdin, stdout))
  // The transport does not notice the end of stdin, and a timer in the user's reducer would keep
  // the process alive.
  process.stdin.once(
    'end',
    () => void Promise.allSettled(calls).then(() => setImmediate(exitWhenPrinted)),
  )
}

function textContent(text: string): { type: 'text'; text: string } {
  return { type: 'text', text: printable(text) }
}
