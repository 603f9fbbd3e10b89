import { ChevronDown, Star } from 'lucide-react'
import { type ReactNode, useRef } from 'react'
import type { History } from '../../../../core/history/history.ts'
import { useAppDispatch, useAppSelector } from '../../store/hooks.ts'
import { Button } from '../feedback/Button.tsx'
import { type Choice, Menu } from '../../components/Menu.tsx'
import { useExamples, useRecording, useDisabledReason } from '../../store/view/hooks.ts'
import { commandOf, nameOf } from './command.ts'
import { draftChanged, favouriteToggled, draftSent } from '../../store/dispatcher-slice.ts'
import { LazyEditor } from './LazyEditor.tsx'
import { useInUse } from './use-in-use.ts'
import { useSubmit } from './use-submit.ts'

const SEARCHED_ENTRIES = 50_000

export function Dispatcher(): ReactNode {
  const dispatch = useAppDispatch()
  const { header, history } = useRecording()
  const { draft, recent, favourites } = useAppSelector(({ dispatcher }) => dispatcher)
  const disabledReason = useDisabledReason('dispatch')
  const { fault, submit, dismiss } = useSubmit(
    draft,
    () => commandOf(draft, header.creators),
    () => dispatch(draftSent(draft)),
  )
  const examples = useExamples()
  const section = useRef<HTMLElement>(null)
  const isOpen = useInUse(section, dismiss) || !!fault
  const notSendable = disabledReason ?? (draft.trim() ? undefined : 'Type an action first.')
  const isFavourite = favourites.includes(draft)

  const choice = (text: string, label = nameOf(text), hint = text.slice(0, 120)): Choice => ({
    label,
    hint,
    run: () => dispatch(draftChanged(text)),
  })
  const lists = {
    Creators: (header.creators ?? []).map(({ name, args }) =>
      choice(`${name}()`, name, `(${args.join(', ')})`),
    ),
    Favourites: favourites.map((text) => choice(text)),
    Recent: recent.map((text) => choice(text)),
  }
  const route = header.bypassesMiddleware
    ? 'Passes no middleware. If the app has some, make retrace() its first enhancer.'
    : "Runs through the app's middleware"

  return (
    <section
      ref={section}
      className={isOpen ? 'dispatcher' : 'dispatcher collapsed'}
      aria-label="Dispatcher"
    >
      <h2 className="caption">Dispatch</h2>
      <LazyEditor
        label="Action to dispatch"
        hint={examples.action}
        text={draft}
        faultAt={fault?.at}
        types={() => typesIn(history)}
        onChange={(text) => dispatch(draftChanged(text))}
        onSubmit={() => {
          if (!notSendable) void submit()
        }}
      />
      <div className="line route">
        {fault ? (
          <p className="danger grow" role="alert">
            {fault.message.slice(0, 400)}
          </p>
        ) : (
          <p className="muted grow">{disabledReason ?? route}</p>
        )}
        <kbd>Ctrl ↵</kbd>
      </div>
      <div className="line send">
        {draft.trim() && (
          <button
            className="tag"
            aria-pressed={isFavourite}
            onClick={() => dispatch(favouriteToggled(draft))}
          >
            <Star size={10} fill={isFavourite ? 'currentColor' : 'none'} /> Keep
          </button>
        )}
        {Object.entries(lists).map(
          ([name, choices]) =>
            choices.length > 0 && (
              <Menu key={name} className="tag" groups={[choices]}>
                {name} <ChevronDown size={10} />
              </Menu>
            ),
        )}
        <Button className="btn go" disabledReason={notSendable} onClick={submit}>
          Dispatch
        </Button>
      </div>
    </section>
  )
}

/** The types that the app has dispatched lately, for completion. */
function typesIn({ entries }: History): Set<string> {
  const types = new Set<string>()
  for (const { role, action } of entries.slice(-SEARCHED_ENTRIES))
    if (!role && typeof action.type === 'string') types.add(action.type)
  return types
}
