import { initialView, type ViewState } from './view-slice.ts'

export function viewFromHash(hash: string): ViewState {
  const fields = new URLSearchParams(hash.slice(1))
  const idOf = (name: string): number | null =>
    /^\d+$/.test(fields.get(name) ?? '') ? Number(fields.get(name)) : null
  return {
    session: fields.get('session') || null,
    entry: idOf('entry'),
    from: idOf('from'),
    tab: fields.get('tab') ?? initialView.tab,
    filter: fields.get('filter') ?? '',
  }
}

export function hashFromView(view: ViewState): string {
  const fields = Object.entries(view)
    .filter(([name, value]) => value !== initialView[name as keyof ViewState])
    .map(([name, value]) => [name, String(value)])
  return `#${new URLSearchParams(fields)}`
}
