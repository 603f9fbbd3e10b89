import { expect, test } from 'vitest'
import { collect } from '../../../core/query/collector.ts'
import { Problems } from '../../../core/query/problems.ts'
import { formatRecording } from '../../../core/recording/format.ts'
import { parseRecording } from '../../../core/recording/recording.ts'
import { tooLarge } from '../../../core/values/opaque.ts'
import { readCommands } from '../../../inspector/answers/read-commands.ts'
import { exported, holder, set, storeOf } from '../../support/stores.ts'

/** On a busy machine any reducer can be slow. */
const problemsOf = (recording) =>
  collect(recording.history, new Problems(recording)).all.filter(({ kind }) => kind !== 'slow')

function recordingOf(updates: ((state: any) => unknown)[]) {
  const store = storeOf(holder)
  for (const update of updates) store.dispatch(set(update))
  return exported(store)
}

function recordingWith(notes: object[]) {
  const steps = notes.map((note, index) => ({
    entry: { id: index + 1, time: 0, action: { type: 't' }, ...note },
    state: 0,
  }))
  return parseRecording(formatRecording(exported(storeOf()).header, 0, steps))
}

const instanceOf = (name: string) => new { [name]: class {} }[name]()
const names = [...'ABCDEFGHIJKLMNOPQRSTUVWXYZ'].map((letter) => `Layer${letter}`)

test('class instances that a slice keeps on purpose are one problem, below the accidents', () => {
  const recording = recordingOf([
    ...names.map((name) => (state) => ({
      map: { visState: { ...state.map?.visState, [name]: [instanceOf(name), instanceOf(name)] } },
    })),
    (state) => ({ ...state, user: { seen: new Date(0) } }),
    (state) => ({ map: { ...state.map, loading: Promise.resolve() }, total: NaN }),
  ])
  const problems = problemsOf(recording)
  expect(problems.map(({ title, entry, count }) => [title, entry!.id, count])).toEqual([
    ['NaN entered the state at total', 28, 1],
    [expect.stringMatching(/^Promise.* entered the state at map\.loading$/), 28, 1],
    ['LayerA, LayerB and 24 other kinds of values entered the state in map.visState', 1, 52],
    ['Date 1970-01-01T00:00:00.000Z entered the state at user.seen', 27, 1],
  ])
  expect(problems[2].parts!.map(({ path }) => path![2])).toEqual(names)
})

test('instances in many slices are one problem too', () => {
  const updates = names.map((name) => (state) => ({ ...state, [name]: instanceOf('Model') }))
  expect(problemsOf(recordingOf(updates)).map(({ title }) => title)).toEqual([
    'Model values entered the state',
  ])
})

test('one cause at like paths is one problem, whichever action brought it', () => {
  const store = storeOf((state = {}, { type, id }) =>
    id ? { entities: { ...state.entities, [id]: { [type]: [1, NaN], price: NaN } } } : state,
  )
  for (const id of ['mug', 'cup', 'pot']) store.dispatch({ type: 'sizes', id })
  expect(problemsOf(exported(store)).map(({ path, count }) => [path, count])).toEqual([
    [['entities', 'mug', 'sizes', 1], 3],
    [['entities', 'mug', 'price'], 3],
  ])
})

test('an instance that only moves has not entered the state', () => {
  const recording = recordingOf([() => ({ a: instanceOf('Layer') }), ({ a }) => ({ b: a })])
  expect(problemsOf(recording).map(({ path, count }) => [path, count])).toEqual([[['a'], 1]])
})

test('errors of one type of action are told apart by their messages, not by the numbers in them', () => {
  const messages = ['no row 1', 'no row 22', 'not allowed']
  const problems = problemsOf(recordingWith(messages.map((it) => ({ error: new Error(it) }))))
  expect(problems.map(({ title, count }) => [title, count])).toEqual([
    ['The reducer threw: no row 1', 2],
    ['The reducer threw: not allowed', 1],
  ])
})

test('a mutation whose entry is not known gives the range, and unknown warnings are passed over', () => {
  const recording = recordingWith([
    { warnings: [{ kind: 'of-a-later-release', path: [] }] },
    { differs: true },
    { warnings: [{ kind: 'mutation', path: ['cart'], since: 1 }] },
  ])
  expect(readCommands.problems(recording).json).toEqual([
    {
      id: 3,
      since: 1,
      kind: 'mutation',
      path: ['cart'],
      title: 'State was mutated at cart, at some point after #1 and up to #3',
      remedy: expect.any(String),
      count: 1,
    },
  ])
  expect((readCommands.log(recording, {}).json as any[]).map(({ warnings }) => warnings)).toEqual([
    undefined,
    undefined,
    ['State was mutated at cart, at some point after #1'],
  ])
})

test('a value that was too large to record is a problem of its own, with its own remedy', () => {
  const state = { rows: tooLarge(3e8, 256e6) }
  const entry = { id: 1, time: 0, action: { type: 't' } }
  const text = formatRecording(exported(storeOf()).header, {}, [{ entry, state }])
  expect(problemsOf(parseRecording(text))).toMatchObject([
    {
      kind: 'too-large',
      title: 'The value at rows is not recorded (too large: 300 MB, limit 256 MB)',
      remedy: expect.stringContaining('stateSanitizer'),
    },
  ])
})
