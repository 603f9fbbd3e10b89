export const tabNames = {
  diff: 'Diff',
  action: 'Action',
  state: 'State',
  requests: 'Requests',
  chart: 'Chart',
  trace: 'Trace',
  problems: 'Problems',
  watch: 'Watch',
}

export type TabId = keyof typeof tabNames
