// Reducers that compare by identity, and that move and share objects.

class Note {
  constructor(
    public text: string,
    public about?: unknown,
  ) {}
}

const TAG = Symbol.for('tag')
const NONE = Object.freeze([])

/** `rows` and `doc.wide` have enough children to be thinned out. */
function initialState() {
  const rows = Array.from({ length: 36 }, (_, id) => ({ id, tags: id < 3 ? [id] : NONE }))
  const wide = Object.fromEntries(Array.from({ length: 34 }, (_, n) => [`k${n}`, n]))
  const doc = { title: 0, wide }
  return {
    rows,
    selected: rows[1],
    bin: [],
    doc,
    past: [],
    byRow: new Map(),
    marked: new Set(),
    note: new Note('first'),
    when: new Date(0),
    holes: [1, , 3],
    total: 0,
  }
}

/** Wide enough to be written in one piece. Some are frozen, and some turn out not to be plain. */
function largeList(n: number) {
  const seal = n % 2 === 0 ? Object.freeze : (value) => value
  const text = (id) => (id === 1 ? 'long'.repeat(70) : id === 90 && n % 5 === 0 ? undefined : '')
  return seal(
    Array.from({ length: 100 }, (_, id) =>
      seal({ id, text: text(id), tags: id < 2 ? seal([n]) : 0 }),
    ),
  )
}

export function payloadOf(type: string, n: number) {
  if (type === 'keep') return { list: [{ n }] }
  return type === 'load' ? { loaded: largeList(n) } : undefined
}

const pick = (list, n) => list[n % Math.max(1, list.length)]
const replaced = (list, old, next) => list.map((item) => (item === old ? next : item))

export const updates = {
  count: (state, n, step) => ({ ...state, total: state.total * 2 + n + step }),
  editRow(state, n) {
    const row = pick(state.rows, n % 4)
    return row ? { ...state, rows: replaced(state.rows, row, { ...row, n }) } : state
  },
  editSelected(state, n) {
    const selected = { ...state.selected, n }
    return { ...state, selected, rows: replaced(state.rows, state.selected, selected) }
  },
  select: (state, n) => ({ ...state, selected: pick(state.rows, n % 4) }),
  copySelected: (state) => ({ ...state, selected: { ...state.selected } }),
  copyRows: (state) => ({ ...state, rows: state.rows.map((row) => ({ ...row })) }),
  removeSelected: (state) => ({
    ...state,
    rows: state.rows.filter((row) => row !== state.selected),
    total: state.rows.indexOf(state.selected),
  }),
  addRow: (state, n) => ({ ...state, rows: [{ id: 100 + n, tags: NONE }, ...state.rows] }),
  toBin: (state) => ({
    ...state,
    rows: state.rows.slice(1),
    bin: [...state.rows.slice(0, 1), ...state.bin],
  }),
  swap: (state) => ({ ...state, rows: state.bin, bin: state.rows }),
  reverse: (state) => ({ ...state, rows: state.rows.toReversed() }),
  shareRows: (state) => ({ ...state, bin: state.rows }),
  filterRows: (state, n) => ({ ...state, bin: state.rows.filter((_, at) => at !== n) }),
  filterAndEdit(state, n) {
    const edited = { ...state.rows[1], n }
    const bin = state.rows.slice(0, -1).map((row, at) => (at === 1 ? edited : row))
    return { ...state, bin, rows: n % 2 ? state.rows : replaced(state.rows, state.rows[1], edited) }
  },
  filterLoaded: (state, n) => ({ ...state, bin: state.loaded?.slice(n + 20) ?? [] }),
  shareTags: (state, n) => ({ ...state, tags: pick(state.rows, n % 4)?.tags }),
  freezeRows: (state) => ({ ...state, rows: Object.freeze([...state.rows]) }),
  editDoc: (state, n) => ({
    ...state,
    doc: { ...state.doc, wide: { ...state.doc.wide, [`k${n}`]: -n } },
  }),
  editDocUndoably(state, n) {
    const doc = { ...state.doc, wide: { [`k${n}`]: 0, ...state.doc.wide, last: n } }
    return { ...state, doc, latest: doc, past: [...state.past.slice(-2), state.doc] }
  },
  dropKey({ doc, ...state }, n) {
    const { [`k${n}`]: _, ...wide } = doc.wide
    return { ...state, doc: { ...doc, wide } }
  },
  undo: (state) => ({
    ...state,
    doc: state.past.at(-1) ?? state.doc,
    past: state.past.slice(0, -1),
  }),
  index: (state, n) => ({ ...state, byRow: new Map(state.byRow).set(state.selected, { n }) }),
  lookUp: (state) => ({ ...state, found: state.byRow.get(state.selected) ?? null }),
  selectKey: (state) => ({ ...state, selected: [...state.byRow.keys()][0] ?? state.selected }),
  mark(state) {
    const marked = new Set(state.marked)
    if (!marked.delete(state.selected)) marked.add(state.selected)
    return { ...state, marked }
  },
  annotate: (state, n) => ({ ...state, note: new Note(`note ${n}`, state.rows) }),
  tagDoc: (state, n) => ({
    ...state,
    doc: { ...state.doc, wide: { ...state.doc.wide, [TAG]: n } },
  }),
  link(state) {
    const ring: any = { row: state.selected }
    ring.self = ring
    return { ...state, ring }
  },
  keep: (state, _, _step, payload) => ({ ...state, kept: payload, first: payload.list[0] }),
  load: (state, n, _step, { loaded }) => ({
    ...state,
    loaded,
    ...(n % 3 === 0 && { selected: loaded[n] }),
    ...(n % 4 === 0 && { rows: loaded.slice(0, 36) }),
  }),
  generate: (state, n) => ({ ...state, loaded: largeList(n) }),
  takeLoaded: (state, n) => ({
    ...state,
    selected: state.loaded?.[n],
    tags: state.loaded?.[0].tags,
  }),
  copyLoaded: (state) => ({ ...state, loaded: state.loaded?.map((row) => ({ ...row })) }),
  fail() {
    throw new Error('no such thing')
  },
}

export const mutations = {
  push: (state, n) => (Object.isFrozen(state.rows) || state.rows.push({ id: 200 + n }), state),
  assign: (state, n) => (Object.isFrozen(state.selected) || (state.selected.n = n), { ...state }),
  remove: (state, n) => (delete state.doc.wide[`k${n}`], state),
  increment: (state, _, step) => ((state.total += 1 + step), state),
  pushThenCopy: (state, n) => (
    Object.isFrozen(state.bin) || state.bin.push({ id: 300 + n }),
    { ...state, bin: [...state.bin] }
  ),
  setTime: (state, n) => (state.when.setTime(n), state),
  fillHole: (state, n) => ((state.holes[n % 5] = n), state),
  renameKey: (state, n) => (
    state.byRow.forEach((_, row) => Object.isFrozen(row) || (row.key = n)),
    state
  ),
  turnRing: (state, n) => (state.ring && (state.ring.self.turns = n), state),
  rewriteNote: (state, n) => ((state.note.text += n), state),
  markLoaded: (state, n) => (Object.isFrozen(state.loaded) || (state.loaded[n].seen = true), state),
  growPayload: (state, n) => (state.kept?.list.push({ n }), state),
}

const all = { ...updates, ...mutations }

/** Each `step` is another edition of the reducer, as after an edit. */
export const reducerOf =
  (step: number) =>
  (state = initialState(), { type, n, payload }: any) =>
    all[type]?.(state, n, step, payload) ?? state
