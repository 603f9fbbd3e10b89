import { Client } from '@modelcontextprotocol/sdk/client/index.js'
import { StdioClientTransport } from '@modelcontextprotocol/sdk/client/stdio.js'
import { onTestFinished } from 'vitest'
import { CLI } from '../../support/processes.ts'

/** `retrace mcp` behind the SDK's own client. */
export async function connectMcp(args: string[], cwd?: string) {
  const client = new Client({ name: 'test', version: '1' })
  const streamErrors: Error[] = []
  client.onerror = (error) => streamErrors.push(error)
  await client.connect(
    new StdioClientTransport({
      command: process.execPath,
      args: [CLI, 'mcp', ...args],
      cwd,
      stderr: 'ignore',
    }),
  )
  onTestFinished(() => client.close())
  const texts = async (name: string, input = {}) => {
    const { content, isError } = await client.callTool({ name, arguments: input })
    const parts = (content as { text: string }[]).map(({ text }) => text)
    if (isError) throw new Error(parts[0])
    return parts
  }
  return {
    texts,
    streamErrors,
    json: async (name: string, input = {}) => JSON.parse((await texts(name, input))[0]),
    names: async () => (await client.listTools()).tools.map(({ name }) => name),
  }
}
