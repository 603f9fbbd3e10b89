import { instrument } from '@redux-devtools/instrument'
import fc from 'fast-check'
import { legacy_createStore as createStore } from 'redux'
import { expect, test } from 'vitest'
import { seeded } from '../support/arbitraries.ts'
import { add, calculator, exported, idsOf, storeOf, times } from '../support/stores.ts'

const anyOperation = fc.record({
  name: fc.constantFrom(
    ...Array(4).fill('add'),
    'times',
    'times',
    'jump',
    'skip',
    'skip',
    'reorder',
    'sweep',
    'commit',
    'revert',
    'reset',
    'lock',
  ),
  a: fc.nat(30),
  b: fc.nat(30),
})

test.each([undefined, 5])(
  'any operations give the states that Redux DevTools gives (maxAge %s)',
  (maxAge) => {
    fc.assert(
      fc.property(fc.array(anyOperation, { maxLength: 60, size: 'max' }), (operations) => {
        const ours = storeOf(calculator, { maxAge }, { n: 3 })
        const theirs: any = createStore(
          calculator,
          { n: 3 },
          instrument(undefined, { maxAge }) as any,
        )
        const lifted = () => theirs.liftedStore.getState()
        const tell = (type: string, fields = {}) => theirs.liftedStore.dispatch({ type, ...fields })
        const toLatest = () => {
          ours.retrace.toLatest()
          tell('JUMP_TO_STATE', { index: lifted().stagedActionIds.length - 1 })
        }

        for (const { name, a, b } of operations) {
          // Their ids start again at each commit, so entries are matched by position.
          const ids = idsOf(ours)
          const [x, y] = [a % ids.length, b % ids.length]
          const theirId = (index: number) => lifted().stagedActionIds[index + 1]
          // In the past their cursor keeps its position, and ours its entry.
          if (name === 'reorder' || name === 'sweep' || (maxAge && /add|times/.test(name)))
            toLatest()

          if (name === 'add' || name === 'times') {
            for (const store of [ours, theirs])
              store.dispatch(name === 'add' ? add(a) : times(2 + (a % 2)))
          } else if (name === 'lock') {
            ours.retrace.lock(a % 3 === 0)
            tell('LOCK_CHANGES', { status: a % 3 === 0 })
          } else if (/sweep|commit|revert|reset/.test(name)) {
            ours.retrace[name]()
            tell(name === 'revert' ? 'ROLLBACK' : name.toUpperCase())
          } else if (ids.length === 0) continue
          else if (name === 'jump') {
            ours.retrace.jump(ids[x])
            tell('JUMP_TO_ACTION', { actionId: theirId(x) })
          } else if (name === 'skip') {
            ours.retrace.skip(ids[x], !ours.retrace.history().entries[x].skipped)
            tell('TOGGLE_ACTION', { id: theirId(x) })
          } else if (x !== y) {
            ours.retrace.reorder(ids[x], ids[y])
            tell('REORDER_ACTION', { actionId: theirId(x), beforeActionId: theirId(y) })
          }

          expect(ours.getState()).toEqual(theirs.getState())
          const states = lifted()
            .computedStates.slice(1)
            .map(({ state }) => state)
          expect(idsOf(ours).map(ours.retrace.stateAt)).toEqual(states)
        }
        const { history } = exported(ours)
        expect(idsOf(ours).map((id) => history.stateAt(history.positionOf(id)))).toEqual(
          idsOf(ours).map(ours.retrace.stateAt),
        )
      }),
      seeded,
    )
  },
)
