import { expect, test } from 'vitest'
import { openFile } from '../../../core/files/open.ts'
import { collect } from '../../../core/query/collector.ts'
import { durationOf, Requests } from '../../../core/query/requests.ts'
import { Costs } from '../../../core/query/sizes.ts'

const requestsOf = ({ history }) => collect(history, new Requests(history)).all

test('a file without times gives no durations', () => {
  const actions = ['pending', 'fulfilled'].map((phase) => ({
    type: `load/${phase}`,
    meta: { requestId: 'a' },
  }))
  const lifted = (timestamps: (number | undefined)[]) => ({
    actionsById: [{ type: '@@INIT' }, ...actions]
      .map((action, id) => ({
        type: 'PERFORM_ACTION',
        action,
        timestamp: timestamps[id],
      }))
      .reduce((all, it, id) => ({ ...all, [id]: it }), {}),
    stagedActionIds: [0, 1, 2],
    computedStates: [{ state: 0 }, { state: 1 }, { state: 2 }],
  })
  const files = [actions, lifted([]), lifted([5, 5]), lifted([5, 5, 12])]
  const recordings = files.map((it) => openFile(JSON.stringify(it), 'file').recording)
  expect(recordings.map((it) => durationOf(requestsOf(it)[0]))).toEqual([
    undefined,
    undefined,
    undefined,
    7,
  ])
  const { byType } = collect(recordings[0].history, new Costs())
  expect([...byType.values()].map(({ duration }) => duration)).toEqual([undefined, undefined])
})
