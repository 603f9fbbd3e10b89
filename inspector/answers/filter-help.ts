/** Examples of a filter's terms, for `--help` and for MCP. core/query/filter.ts reads them. */
export const FILTER_HELP = 'words, cart/*, -tick, changed:PATH, has:TEXT, is:error, is:noop'
