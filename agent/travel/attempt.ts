import type { Action } from '../../core/history/entry.ts'
import { runsReducer, withValueAt } from '../../core/history/rerun.ts'
import type { Replayed } from '../../core/protocol.ts'
import type { Rebuilt } from '../../core/recording/records.ts'
import { describePath } from '../../core/text/path.ts'
import { messageOf } from '../../core/values/opaque.ts'
import type { Path } from '../../core/values/path.ts'
import type { AppEntry, Past, PausedAction } from '../history/app-history.ts'
import type { Recorder } from '../recording/recorder.ts'
import { PAYLOAD_CHANGED } from '../recording/as-dispatched.ts'
import { noteAction } from '../recording/note-action.ts'
import { type Branch, startBranch, writeEntry } from '../recording/write-entry.ts'
import { carryOver } from './carry-over.ts'
import { MAY_BE_MUTATED } from './doubtful-actions.ts'
import { hasHiddenDifference } from './hidden-difference.ts'
import { reduceWithStandIns } from './stand-ins.ts'
import { isInterchangeable } from './interchangeable.ts'
import type { Plan, RerunReducer } from './plan.ts'
import { Refusal } from './refusal.ts'
import { type Recorded, ReplayComparison } from './replay-comparison.ts'
import { RepeatedMutations } from './repeated-mutations.ts'
import { RerunInputs } from './rerun-inputs.ts'

/**
 * Runs the entries of a plan through the reducer, into a branch. It gives the reducer the app's own
 * objects or, if the app is known to mutate, copies. If a mutation first shows on the way, the
 * attempt is no longer valid, and `rerun` starts another that uses copies.
 */
export class Attempt {
  private readonly recorder: Recorder
  private readonly reducer: RerunReducer
  private readonly plan: Plan
  private readonly inputs: RerunInputs
  private readonly comparison: ReplayComparison
  private readonly branch: Branch
  private readonly first: Past
  private readonly mutations: RepeatedMutations
  private readonly notRun: Replayed['notRun'] = []
  /** The new results of the entries that some "continue from here" went back to. */
  private readonly revisited = new Map<unknown, Past | undefined>()
  private rebuilt: Rebuilt | undefined
  /** Whether every result so far is the very state that the history has. */
  private matchesHistory: boolean
  private highestId = 0

  constructor(recorder: Recorder, reducer: RerunReducer, plan: Plan) {
    const { start, other } = plan
    this.recorder = recorder
    this.reducer = reducer
    this.plan = plan
    this.rebuilt = recorder.past.restore(start).rebuilt
    this.inputs = new RerunInputs(recorder, reducer, plan)
    const { usesCopies } = this.inputs
    if (usesCopies && !other) this.rebuilt ??= 'mutation'
    this.matchesHistory = plan.isReplay && !other && !usesCopies
    const id = other ? 0 : recorder.history.idAt(plan.position)
    this.branch = startBranch(recorder, this.inputs.of(start), id)
    const { state, version } = this.branch.head
    this.first = { value: state, version }
    this.comparison = new ReplayComparison(usesCopies)
    this.mutations = new RepeatedMutations(recorder.audit, this.branch.head)
    if (other && plan.isReplay) this.comparison.start(other.base, other.asRecorded(state))
    for (const { role, action } of plan.entries)
      if (role === 'continue') this.revisited.set(action.from, undefined)
  }

  isValid(): boolean {
    return this.inputs.usesCopies || !this.recorder.audit.hasFoundMutation
  }

  run(old: AppEntry): void {
    const { other, isReplay } = this.plan
    const own = other ? other.ownEntry(old, this.comparison.likeness.partnerOf) : this.ownEntry(old)
    if (!isRepeatable(own)) own.outcome ??= this.plan.outcomeOf(old.id)
    this.runEntry(own, isReplay ? old : undefined)
  }

  /** Runs an entry that the app has added since the plan was made. */
  runAddedEntry(old: AppEntry): void {
    if (!this.plan.other) return this.run(old)
    const entry = this.ownEntry(old)
    this.runEntry(
      { ...entry, id: Math.max(old.id, this.highestId + 1), cause: undefined },
      undefined,
    )
  }

  /**
   * Makes the results the history. Gives nothing if the reducer turns out to have mutated the past.
   */
  finish(): Replayed | undefined {
    const { recorder, first, branch, plan } = this
    const { audit } = recorder
    const start = { state: first.value, version: first.version, id: 0, intactId: 0 }
    const isMutated = (it: typeof start): boolean => audit.mutatedIn(it).length > 0
    if (!this.inputs.usesCopies && (isMutated(start) || isMutated(branch.head)))
      audit.hasFoundMutation = true
    if (!this.isValid()) return undefined
    const { changed, arising, uncompared } = this.comparison
    const [differing] = arising
    if (plan.mustMatch && differing !== undefined)
      throw new Refusal(
        `The app cannot be given this recording: it lacks the symbol keys or the named fields of lists that the app's state has, and the reducer gives another result at entry ${differing}. Nothing was changed. Replay the recording instead.`,
      )
    plan.other?.restart(recorder.past.restore(first).value)
    recorder.rewrite(plan.position, branch)
    return {
      changed,
      arising,
      notRun: this.notRun,
      ...(plan.other?.gapId !== undefined && { startsAfter: plan.other.gapId }),
      ...(uncompared.length > 0 && { uncompared }),
    }
  }

  private ownEntry(old: AppEntry): AppEntry {
    const { inputs } = this
    const { action: value, actionVersion: version, unaudited, paused } = old
    if (old.bringsMutation) inputs.held.noteLoss(version - 1, version)
    const dispatched = { value, version, unaudited, held: old.held }
    const held = inputs.findHeld(dispatched, this.branch.head)
    const entry = { ...old, held, ...inputs.actionOf(dispatched) }
    if (paused && !this.plan.repeatsMutations) entry.paused = paused.map(outdated)
    if (old.incomplete) entry.hasOnlyStandIns &&= old.hasOnlyStandIns
    for (const past of paused ?? []) entry.incomplete ??= inputs.whyIncomplete(past)
    return entry
  }

  /** One at a time, as each action of a pause is to hold the rows as the one before left them. */
  private *actionsOf({ action, paused }: AppEntry): Generator<Action> {
    if (!paused) yield action
    for (const past of paused ?? []) {
      this.inputs.findHeld(past, this.branch.head)
      yield this.inputs.of(past) as Action
    }
  }

  /** `old` is the entry as it was recorded, if the results are to be compared. */
  private runEntry(entry: AppEntry, old: AppEntry | undefined): void {
    const { recorder, branch, comparison } = this
    const { head } = branch
    if (this.revisited.has(head.id)) {
      recorder.history.pin(head.state)
      this.revisited.set(head.id, { value: head.state, version: head.version })
    }
    const { actionVersion, version } = entry
    const hadThrown = !!entry.hadThrown || (entry.error !== undefined && !entry.untraced)
    entry.hadThrown = hadThrown && !!entry.skipped
    this.mutations.beforeReducer(entry)
    Object.assign(entry, { error: undefined, differs: false, inherits: false, warnings: undefined })
    entry.oldResult = entry.untraced = undefined
    const noted = noteAction(recorder, head, entry.action, entry.isSampled ? Infinity : undefined)
    const recorded = old && this.recordedResult(old)
    if (old && !recorded) comparison.leaveOut(entry)
    // The trial comes first, so that a reducer which stores its result is left with the real one.
    const isRepeated = recorded && this.tryOnRecordedState(entry, recorded)
    let state = entry.skipped ? head.state : this.result(entry, hadThrown)
    if (entry.isSampled && noted.copied.some((it) => recorder.history.versions.isMutated(it)))
      state = this.withoutSecondMutation(entry)

    // Going on from the recorded state keeps the objects that later actions and the app hold.
    const importedBefore = old?.rebuilt === 'recording' ? head.state : undefined
    this.matchesHistory &&=
      !!recorded &&
      this.isValid() &&
      isInterchangeable(recorded.state, state, this.ageOf(old), importedBefore)
    const repeats = this.matchesHistory ? old : undefined
    if (repeats) state = recorded!.state
    if (recorded) {
      const { other } = this.plan
      const result = {
        state: other ? other.asRecorded(state) : state,
        threw: entry.error !== undefined,
      }
      const asSent = (it: unknown): unknown =>
        other ? it : recorder.transcript.sanitize(it, entry.id)
      comparison.note(entry, [recorded, result], isRepeated, asSent)
    }
    this.rebuilt = this.inputs.flaw ?? this.rebuilt
    entry.rebuilt = repeats ? repeats.rebuilt : this.rebuilt
    this.highestId = Math.max(this.highestId, entry.id)
    this.mutations.afterReducer(noted, entry)
    branch.texts.push(writeEntry(recorder, branch, entry, state, noted, repeats))
    if (this.mutations.areLost(entry)) this.inputs.held.noteLoss(actionVersion, version)
    if (this.inputs.held.hasLosses && entry.rebuilt === 'mutation') entry.rebuilt = 'unrepeated'
    entry.oldResult = undefined
    recorder.history.thin()
  }

  /** The payload is as the first run of the reducer left it, so this run's result is wrong. */
  private withoutSecondMutation(entry: AppEntry): unknown {
    this.recorder.audit.hasFoundMutation = true
    entry.incomplete = PAYLOAD_CHANGED
    entry.outcome ??= this.plan.outcomeOf(entry.id)
    return this.recordedChange(entry)
  }

  /** Undefined if it is not known for sure. */
  private recordedResult(old: AppEntry): Recorded | undefined {
    if (this.plan.isUncertain(old)) return undefined
    const { id, error } = old
    const past = this.plan.stateAfter(id)!
    const own = this.plan.other
      ? past
      : this.recorder.past.restore(past, this.inputs.viewAt(past.version))
    return { state: own.value, threw: error !== undefined }
  }

  /**
   * Whether today's reducer makes of the recorded state what was recorded; undefined if not tried.
   */
  private tryOnRecordedState(entry: AppEntry, recorded: Recorded): boolean | undefined {
    const { comparison, plan } = this
    const { other } = plan
    const { diverged } = comparison
    if (!diverged?.isKnown || entry.skipped || entry.role || !isRepeatable(entry)) return undefined
    let before = diverged.state
    try {
      if (other) before = other.ownValue(before, comparison.likeness.partnerOf)
    } catch {
      return undefined
    }
    const trial = { state: before, threw: false }
    try {
      trial.state = this.reducer(...this.inputs.forTrial(before, entry.action), recorded.threw)
    } catch (error) {
      if (error instanceof Refusal) throw error
      trial.threw = true
    }
    if (other) trial.state = other.asRecorded(trial.state)
    return comparison.isRepeated(recorded, trial)
  }

  private result(entry: AppEntry, hadThrown: boolean): unknown {
    const { role, action, paused, incomplete } = entry
    let { state } = this.branch.head
    if (role === 'continue' && !incomplete) return this.revisit(entry)
    const mayRunWithStandIns = entry.hasOnlyStandIns && runsReducer(entry)
    if (!isRepeatable(entry) && !mayRunWithStandIns) return this.recordedChange(entry)
    for (const each of this.actionsOf(entry)) {
      try {
        if (role === 'edit') state = withValueAt(state, action.path as Path, action.value)
        else if (!mayRunWithStandIns)
          state = this.inputs.fromResult(this.reducer(state, each, hadThrown))
        else {
          const [copy] = this.inputs.forTrial(state)
          const reduced = reduceWithStandIns(this.reducer, copy, each)
          state = reduced ? reduced.state : this.recordedChange(entry)
        }
      } catch (error) {
        if (error instanceof Refusal) throw error
        if (!paused) entry.error = error ?? String(error)
      }
    }
    return state
  }

  /**
   * For an entry that cannot run again: makes the change that it made then. If that does not fit,
   * an entry of another run is skipped, and one of the app's own history refuses the operation.
   */
  private recordedChange(entry: AppEntry): unknown {
    const { id, action, role, outcome, incomplete } = entry
    const { other } = this.plan
    const { state } = this.branch.head
    const type = String(action.type)
    const reason =
      incomplete ??
      (role ? 'the actions that it stands for were not kept' : 'it is bound to its page load')
    // What a library does as the page loads is nothing that a person has to know of.
    const isStartup = !role && !runsReducer(entry)
    const onConflict = (path: Path): void => {
      if (!other || !isStartup)
        throw new Error(`its recorded result does not fit what ${describePath(path)} would now be`)
    }
    try {
      if (!outcome) throw new Error('it has no recorded result')
      if (incomplete === MAY_BE_MUTATED && outcome.after.rebuilt === 'uncertain')
        throw new Error('its recorded result may lack that change too')
      const { own } = outcome
      const valueOf = (past: Past): unknown => (own ? past.value : this.inputs.of(past))
      const change = {
        before: valueOf(outcome.before),
        after: valueOf(outcome.after),
        own,
        onConflict,
        isByKey: isStartup,
      }
      const carried = carryOver(change, state)
      const isInferred = carried.isMerged && !isStartup
      // The entry may have read any part of the state, so a merge is a guess. A skip or a reorder
      // must not guess; a replay of another run may, and is labelled as rebuilt.
      const isOtherState = (): boolean => !isStartup && hasHiddenDifference(change.before, state)
      if (!other && (isInferred || isOtherState()))
        throw new Error('the state before it would now be another')
      if (isInferred) this.rebuilt ??= 'merge'
      if (!isStartup) this.notRun.push({ id, type, reason, skipped: false })
      return carried.state
    } catch (error) {
      const problem = `${reason}, and ${messageOf(error)}`
      if (!other)
        throw new Refusal(
          `Entry ${id} (${type}) cannot be run again, as ${problem}. Nothing was changed. Skip that entry too, or commit after it.`,
        )
      entry.skipped = true
      this.notRun.push({ id, type, reason: problem, skipped: true })
      return state
    }
  }

  /** The state that a "continue from here" went back to, as it is in the new history. */
  private revisit(entry: AppEntry): unknown {
    const { plan } = this
    const rerun = this.revisited.get(entry.action.from)
    if (rerun) return this.inputs.ofEarlierResult(rerun)
    if (!plan.other)
      return this.inputs.of(
        plan.stateAfter(entry.action.from as number) ?? plan.stateAfter(entry.id)!,
      )
    entry.outcome ??= plan.outcomeOf(entry.id)
    return this.recordedChange(entry)
  }

  /** Tells the objects that were there before an entry's reducer ran, then or now. */
  private ageOf({ lastSerial }: AppEntry): Record<'wasOld' | 'isOld', (value: object) => boolean> {
    const { head } = this.branch
    const { versions } = this.recorder.history
    const locate = head.writer.locator(head.sent)
    return {
      wasOld: (value) =>
        (versions.lookUp(value)?.serial ?? Infinity) <= lastSerial || !!locate(value),
      isOld: (value) => !!versions.lookUp(value) || !!locate(value),
    }
  }
}

/** Only for the first action of a pause is it sure that no reducer made the mutation which it brings. */
function outdated(past: PausedAction, index: number): PausedAction {
  return { ...past, isOutdated: true, bringsMutation: index === 0 && !!past.bringsMutation }
}

/** Whether running the entry again gives its result, without any effect. */
function isRepeatable(entry: AppEntry): boolean {
  const { role, action, paused, incomplete } = entry
  if (incomplete) return false
  if (role === 'edit') return Array.isArray(action.path)
  if (role === 'pause') return !!paused?.every(({ value }) => runsReducer({ action: value }))
  return role === 'continue' || runsReducer(entry)
}
