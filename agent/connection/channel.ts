import { type Command, type MessageToAgent, PROTOCOL_VERSION } from '../../core/protocol.ts'
import { type HeaderFields, headerLine } from '../../core/recording/records.ts'
import { messageOf } from '../../core/values/opaque.ts'
import { cancel, hint, isHidden, now, soon, startTimer, weakly } from '../host.ts'
import { SLICE_MS } from './snapshot.ts'
import { currentAppZone, inZone } from '../zone.ts'
import { Link, type LinkUser } from './link.ts'
import { type Body, Outbox } from './outbox.ts'
import type { Task } from '../task.ts'
import { ownerKey } from './owner-key.ts'
import { withoutQuery } from './transport.ts'

export interface ChannelOwner {
  /**
   * The whole history as records, for a server that lacks some which the outbox no longer has.
   * It has to drop its entries from any of the `replacedIds` on.
   */
  recordsForResync(withBase: boolean, replacedIds: number[]): Body[]
  runCommand(command: Command): Task
  /** Records the mutations that have not been found yet. */
  auditAll(): void
  /** The same, unless the state has been audited since the last action. */
  auditLastActions(): void
}

const LATENCY_MS = 10
/** While actions keep coming, sends are this far apart, as one costs as much as a dozen records. */
const SEND_INTERVAL_MS = 50
const FLUSH_MS = 10_000
const SEND_AT_ONCE = 1 << 18
const MAX_BACKLOG = 64e6

/** Closes the channel of a store that has been garbage collected. */
const collected =
  typeof FinalizationRegistry === 'undefined'
    ? undefined
    : new FinalizationRegistry((channel: Channel) => channel.close())

/**
 * One store's run on a link: records out, commands in. It holds its owner weakly, so a store
 * that nobody closed, as in server rendering, can still be collected.
 */
export class Channel implements LinkUser {
  isEnded = false
  private readonly link: Link
  private readonly header: HeaderFields
  private readonly owner: { deref(): ChannelOwner | undefined }
  private readonly outbox: Outbox
  private readonly latency: number | undefined
  /** Calls of `flush`, each with the number of the record that it waits for. */
  private readonly waiting = new Set<{ number: number; settle(error?: Error): void }>()
  /**
   * Commands run in the zone in which the app made the store, or first used it, so that it renders.
   */
  private zone = currentAppZone()
  /** By the id of the first entry that it replaces, the number of each rewrite that is not stored. */
  private readonly rewrites = new Map<number, number>()
  private isResumed = false
  private isSendDue = false
  private sentAt = -Infinity
  /** The number of the last record that the server has. */
  private stored = 0
  /** The number of the last record that was waiting when this connection was made. */
  private lastAtResume = 0
  /** Why the server will take no more of this run. */
  private refusal: Error | undefined
  /** It was opened again after a refusal, and nothing was stored since. */
  private isRetrying = false
  private cancellations = 0
  private subscribers = 0

  constructor(
    owner: ChannelOwner,
    header: HeaderFields,
    options: { url: string; latency: number | undefined; budget: number },
  ) {
    this.owner = weakly(owner)
    this.header = header
    this.latency = options.latency
    this.outbox = new Outbox(options.budget)
    this.link = Link.to(options.url)
    collected?.register(owner, this)
  }

  get isStored(): boolean {
    return this.stored >= this.outbox.lastNumber
  }

  get hasCaughtUp(): boolean {
    return this.isResumed && this.stored >= this.lastAtResume
  }

  /** Call once the header is complete. */
  open(): void {
    this.link.add(this.header.session, this, this.owner.deref())
  }

  push(body: Body): void {
    if (this.isEnded || this.refusal) return
    this.zone ??= currentAppZone()
    // A single large record can wait until its dispatch has ended.
    const isBackedUp = this.outbox.unsentLength > SEND_AT_ONCE
    this.outbox.push(body)
    this.link.noteRecord()
    if (isBackedUp) this.send()
    // In a hidden tab, a timer would hold the records back for a second or more.
    else if (isHidden()) this.sendIn(0)
    else if (!this.isSendDue)
      this.sendIn(this.latency ?? Math.max(LATENCY_MS, this.sentAt + SEND_INTERVAL_MS - now()))
  }

  /** The last record replaces the entries from this one on. */
  noteReplaced(id: number): void {
    this.rewrites.set(id, this.outbox.lastNumber)
  }

  reportSubscribers(count: number): void {
    if (count === this.subscribers) return
    this.subscribers = count
    if (this.isResumed) this.sendSubscribers()
  }

  /** Resolves when the server has all records so far. Rejects after `limit` ms without progress. */
  flush(limit = FLUSH_MS): Promise<void> {
    return new Promise((resolve, reject) => {
      if (this.refusal) return reject(this.refusal)
      if (this.isStored) return resolve()
      const waiter = {
        number: this.outbox.lastNumber,
        settle: (error?: Error): void => {
          cancel(timer)
          this.waiting.delete(waiter)
          if (error) reject(error)
          else resolve()
        },
      }
      const giveUp = (): void => {
        const left = this.link.progressedAt + limit - now()
        if (left > 0) timer = startTimer(giveUp, left, true)
        else waiter.settle(this.notStored(limit))
      }
      let timer = startTimer(giveUp, limit, true)
      this.waiting.add(waiter)
      this.link.connect()
      this.send()
    })
  }

  /** Ends the run once all is stored. With no server in reach, unsent records are dropped. */
  close(): void {
    this.isEnded = true
    this.link.release(this.header.session)
    if (this.link.isDown && this.waiting.size === 0) this.leave()
    else this.acknowledge(this.stored)
  }

  connected(): void {
    const { header } = this
    this.link.send({
      type: 'open',
      protocol: PROTOCOL_VERSION,
      session: header.session,
      header: headerLine(header),
      key: ownerKey(),
      takesRefusal: true,
      takesParts: true,
      takesAudit: true,
      trouble: this.link.report.trouble(),
    })
  }

  disconnected(): void {
    this.isResumed = false
    this.outbox.interrupt()
  }

  receive(message: MessageToAgent): void {
    switch (message.type) {
      case 'command':
        return void this.answer(message.request, message.command)
      case 'resume':
        return this.resume(message.sequence)
      case 'stored':
        this.isRetrying = false
        return this.acknowledge(message.sequence)
      case 'refused':
        return this.refused(message.reason, message.mayRetry)
    }
  }

  sendLast(): void {
    if (!this.isEnded) this.owner.deref()?.auditLastActions()
    this.sendAll()
  }

  private sendAll(): void {
    while (this.canSend && this.outbox.hasUnsent) this.send()
  }

  private notStored(milliseconds: number): Error {
    const { obstacle, url } = this.link
    return new Error(
      obstacle
        ? `Retrace: the actions were not stored in ${milliseconds} ms, as ${obstacle}`
        : `No Retrace server at ${withoutQuery(url)} stored the actions in ${milliseconds} ms.`,
    )
  }

  private get canSend(): boolean {
    return this.isResumed && this.link.backlog < MAX_BACKLOG
  }

  private sendSubscribers(): void {
    this.link.send({ type: 'subscribers', session: this.header.session, count: this.subscribers })
  }

  private send(): void {
    const { outbox } = this
    if (this.canSend && outbox.isLost) this.resync(outbox.lastSent)
    const text = this.canSend && outbox.take()
    if (text) {
      this.link.send({ type: 'records', session: this.header.session }, text)
      this.sentAt = now()
    }
    if (outbox.hasUnsent) this.sendIn(this.canSend ? 0 : SLICE_MS)
  }

  private sendIn(milliseconds: number): void {
    if (!this.isResumed || this.isSendDue) return
    this.isSendDue = true
    const send = (): void => {
      this.isSendDue = false
      this.send()
    }
    if (milliseconds > 0) startTimer(send, milliseconds)
    else soon(send)
  }

  /** `sequence` is the last record that the server has. */
  private resume(sequence: number): void {
    this.isResumed = true
    if (this.subscribers > 0) this.sendSubscribers()
    if (!this.outbox.rewind(sequence)) this.resync(sequence)
    this.lastAtResume = this.outbox.lastNumber
    this.acknowledge(sequence)
    this.send()
  }

  private resync(after: number): void {
    const { outbox } = this
    const owner = this.owner.deref()
    if (!owner) return this.leave()
    this.forgetRewrites(after)
    const replacedIds = [...this.rewrites.keys()]
    outbox.refill(after, owner.recordsForResync(after < outbox.baseNumber, replacedIds))
    for (const id of replacedIds) this.rewrites.set(id, after + 1)
    for (const waiter of this.waiting) waiter.number = outbox.lastNumber
  }

  private acknowledge(number: number): void {
    this.stored = number
    this.outbox.release(number)
    this.forgetRewrites(number)
    for (const waiter of this.waiting) if (waiter.number <= number) waiter.settle()
    if (this.isEnded && this.isStored) this.leave()
  }

  private forgetRewrites(upTo: number): void {
    for (const [id, number] of this.rewrites) if (number <= upTo) this.rewrites.delete(id)
  }

  /** Opens the run once more if the server allows that, and else stops sending for good. */
  private refused(reason: string, mayRetry: boolean): void {
    this.disconnected()
    if (mayRetry && !this.isRetrying) {
      this.isRetrying = true
      return this.connected()
    }
    const text = `the inspector takes no more of the store "${this.header.app}": ${reason}`
    hint(text)
    this.refusal = new Error(`Retrace: ${text}`)
    this.outbox.refill(this.stored, [])
    for (const waiter of this.waiting) waiter.settle(this.refusal)
    this.leave()
  }

  private leave(): void {
    this.link.remove(this.header.session)
    this.isResumed = false
  }

  private async answer(request: number, command: Command): Promise<void> {
    const reply: { result?: unknown; error?: string } = {}
    try {
      if (command.type === 'cancel') this.cancellations++
      else if (command.type === 'audit') this.owner.deref()?.auditAll()
      else reply.result = await this.run(request, command)
    } catch (error) {
      reply.error = messageOf(error)
    }
    this.sendAll()
    this.link.send({ type: 'reply', request, ...reply })
  }

  /** Runs a command in slices, between which the app has its turn and the viewer hears progress. */
  private async run(request: number, command: Command): Promise<unknown> {
    const { cancellations } = this
    const task = inZone(this.zone, () => this.owner.deref()?.runCommand(command))
    if (!task || this.isEnded) throw new Error('The store is closed.')
    for (let slice = SLICE_MS; ; slice = 4 * SLICE_MS) {
      const step = inZone(this.zone, () => advance(task, now() + slice))
      if (step.done) return step.value
      const [done, total, restMs] = step.value
      this.link.send({ type: 'progress', request, done, total })
      await new Promise<void>((resume) => (restMs ? startTimer(resume, restMs) : soon(resume)))
      if (this.cancellations > cancellations) task.throw(new Error('It was cancelled.'))
    }
  }
}

function advance(task: Task, deadline: number): ReturnType<Task['next']> {
  let step = task.next()
  while (!step.done && !step.value[2] && now() < deadline) step = task.next()
  return step
}
