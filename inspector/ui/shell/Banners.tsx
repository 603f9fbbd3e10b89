import { type ReactNode, useState } from 'react'
import { describeLaterChange } from '../../../core/query/late-mutations.ts'
import { loadsOf } from '../../../core/runs/loads.ts'
import { collapseRuns } from '../../../core/runs/names.ts'
import { describeRebuilt } from '../../../core/text/rebuilt.ts'
import { describeStopped } from '../../../core/text/stopped.ts'
import { plural } from '../../../core/text/units.ts'
import { runInApp } from '../features/operations/files.ts'
import {
  replayAfterReload,
  replayFrom,
  replayInSuccessor,
  selectPreviousRun,
  selectSuccessor,
} from '../features/operations/replay.ts'
import { sendCommand } from '../features/operations/commands.ts'
import { travelTo } from '../features/travel/travel.ts'
import { successorOf } from '../store/connection/run-follower.ts'
import { dialogOpened } from '../store/dialog-slice.ts'
import { useAppDispatch, useAppSelector } from '../store/hooks.ts'
import { offerDismissed } from '../store/replay-slice.ts'
import type { RootState } from '../store/root-reducer.ts'
import { useRecording } from '../store/view/hooks.ts'
import {
  selectCan,
  selectCount,
  selectIsLive,
  selectPastPosition,
  selectSummary,
  selectWatched,
  NO_APP_BEHIND_FILE,
  selectStatus,
} from '../store/view/selectors.ts'
import { runOpened } from '../store/view/view-slice.ts'

const MAX_LINK_BANNERS = 3

interface Props {
  tone: 'warn' | 'bad' | 'note'
  text: string
  /** Buttons by their names. */
  offers?: Record<string, () => unknown>
}

function Banner({ tone, text, offers = {} }: Props): ReactNode {
  return (
    <div className={`banner ${tone}`} role={tone === 'bad' ? 'alert' : 'status'}>
      <span>{text}</span>
      {Object.entries(offers).map(([name, run]) => (
        <button key={name} className="link" onClick={run}>
          {name}
        </button>
      ))}
    </div>
  )
}

export function ServerBanners(): ReactNode {
  const failure = useAppSelector(({ connection }) => connection.failure)
  const notice = useAppSelector(({ connection }) => connection.notice)
  const lost = failure?.needsToken
    ? 'This window lacks the token that the server has now. Open the address with ?token= that it printed.'
    : `Disconnected from the Retrace server. ${failure?.reason ?? ''} Trying again…`
  return (
    <>
      {failure && <Banner tone="bad" text={lost} />}
      {notice && <Banner tone="bad" text={notice} />}
      {!failure && <LinkBanners />}
    </>
  )
}

function selectStoppedText(state: RootState): string | undefined {
  const summary = selectSummary(state)
  return summary?.stopped && describeStopped(summary.app, summary.stopped)
}

/** What goes wrong, or is slow, between the server and its apps. */
function LinkBanners(): ReactNode {
  const notices = useAppSelector(({ connection }) => connection.linkNotices)
  const [dismissed, setDismissed] = useState<string[]>([])
  // The run that is shown has a banner of its own for this.
  const stopped = useAppSelector(selectStoppedText)
  return notices
    .filter(({ text }) => text !== stopped && !dismissed.includes(text))
    .slice(-MAX_LINK_BANNERS)
    .map(({ kind, text }, index) =>
      kind === 'arriving' ? (
        <Banner key={index} tone="note" text={text} />
      ) : (
        <Banner
          key={index}
          tone="bad"
          text={text}
          offers={{ Dismiss: () => setDismissed([...dismissed, text]) }}
        />
      ),
    )
}

/** All that is out of the ordinary about the run that is shown. */
export function RunBanners(): ReactNode {
  const dispatch = useAppDispatch()
  const { header } = useRecording()
  const summary = useAppSelector(selectSummary)
  const { sessions, connected, notice } = useAppSelector(({ connection }) => connection)
  const isLive = useAppSelector(selectIsLive)
  const error = useAppSelector((state) => selectWatched(state)?.error)
  const status = useAppSelector((state) => selectStatus(state)!)
  const { paused, locked, disabled, rebuilt } = status
  const stopped = useAppSelector(selectStoppedText)
  const disabledReason = disabled?.jump ?? disabled?.replay
  const successor = summary && successorOf(summary, sessions)
  const canReplayThere = useAppSelector((state) => !!selectSuccessor(state))
  const runOffers = loadsOf(sessions)
    .flatMap((load) => collapseRuns(load).shown)
    .filter(({ live }) => live && (summary?.imported || header.stateless))
    .slice(0, 3)
    .flatMap(({ id, app }) => [
      [`Run in ${app.slice(0, 30)}`, () => dispatch(runInApp(id))],
      ...(header.stateless
        ? []
        : [[`Replay in ${app.slice(0, 30)}`, () => dispatch(replayFrom(summary!.id, id))]]),
    ])

  return (
    <>
      {error && <Banner tone="bad" text={error} />}
      {summary?.saveError && !notice && (
        <Banner tone="bad" text={`This run is not being saved: ${summary.saveError}.`} />
      )}
      {summary?.imported && (
        <Banner
          tone={header.stateless ? 'warn' : 'note'}
          text={
            header.stateless
              ? 'This file has actions but no states. A connected app can run them to compute the states.'
              : NO_APP_BEHIND_FILE
          }
          offers={Object.fromEntries(runOffers)}
        />
      )}
      {connected && summary && !summary.live && !summary.imported && (
        <Banner
          tone={stopped ? 'bad' : 'note'}
          text={stopped ?? 'The app is disconnected. You can still look through this run.'}
          offers={
            successor
              ? {
                  ...(canReplayThere && {
                    'Replay in its new run': () => dispatch(replayInSuccessor(successor.id)),
                  }),
                  'Go to its new run': () => dispatch(runOpened(successor.id)),
                }
              : { 'Connect an app': () => dispatch(dialogOpened({ name: 'setup' })) }
          }
        />
      )}
      {isLive && paused && (
        <Banner
          tone="warn"
          text="Recording is paused; the app carries on."
          offers={{ 'Record again': () => dispatch(sendCommand({ type: 'pause', on: false })) }}
        />
      )}
      {isLive && locked && (
        <Banner
          tone="warn"
          text="The store is locked, and drops every action."
          offers={{ Unlock: () => dispatch(sendCommand({ type: 'lock', on: false })) }}
        />
      )}
      {isLive && status.notice && (
        <NoticeBanner key={summary?.id + status.notice} text={status.notice} />
      )}
      {isLive && disabledReason && (
        <Banner
          tone="note"
          text={`${disabled?.jump ? 'Time travel' : 'Replay'} is off. ${disabledReason}`}
        />
      )}
      {isLive && rebuilt && status.cursor === null && (
        <Banner tone="note" text={describeRebuilt(rebuilt)} />
      )}
      <ReplayBanners />
      <PastBanner />
    </>
  )
}

function NoticeBanner({ text }: { text: string }): ReactNode {
  const [isDismissed, setDismissed] = useState(false)
  return (
    !isDismissed && (
      <Banner tone="warn" text={text} offers={{ Dismiss: () => setDismissed(true) }} />
    )
  )
}

/** Offers a reload after a replay that may have used an old reducer, and a replay after a reload. */
function ReplayBanners(): ReactNode {
  const dispatch = useAppDispatch()
  const { id, actions = 0 } = useAppSelector(selectSummary) ?? {}
  const previous = useAppSelector(selectPreviousRun, (a, b) => a?.id === b?.id)
  const { mayBeStale, dismissed } = useAppSelector(({ replay }) => replay)
  const isLive = useAppSelector(selectIsLive)
  if (!id || !isLive) return null
  const Dismiss = (): unknown => dispatch(offerDismissed(id))
  return (
    <>
      {mayBeStale === id && (
        <Banner
          tone="note"
          text="The store still has the reducer that the page was loaded with. If you have edited it since, reload."
          offers={{ 'Replay after a reload': () => dispatch(replayAfterReload()), Dismiss }}
        />
      )}
      {previous && previous.actions > actions && dismissed !== id && (
        <Banner
          tone="note"
          text={`The app has started again. Its previous run has ${plural(previous.actions, 'action')}.`}
          offers={{
            'Replay the previous run': () => dispatch(replayFrom(previous.id, id)),
            Dismiss,
          }}
        />
      )}
    </>
  )
}

function PastBanner(): ReactNode {
  const dispatch = useAppDispatch()
  const { history } = useRecording()
  const past = useAppSelector(selectPastPosition)
  const count = useAppSelector(selectCount)
  const reason = useAppSelector((state) => selectStatus(state)!.rebuilt)
  const canContinue = useAppSelector((state) => selectCan(state, 'continue'))
  if (past === undefined) return null
  const state = past === 0 ? 'its starting state' : `the state after #${history.idAt(past)}`
  const rebuilt = reason ? ` ${describeRebuilt(reason)}` : ''
  const laterChange = describeLaterChange(history.entries[past - 1])
  const notes = laterChange ? ` It ${laterChange}.${rebuilt}` : rebuilt
  return (
    <Banner
      tone="warn"
      text={`The app is showing ${state}, ${plural(count - past, 'action')} ago.${notes}`}
      offers={{
        'Back to latest': () => dispatch(travelTo(Infinity)),
        ...(canContinue && {
          'Continue from here': () => dispatch(sendCommand({ type: 'continue' })),
        }),
      }}
    />
  )
}
