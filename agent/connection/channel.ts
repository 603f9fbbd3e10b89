import { type Command, type MessageToAgent, PROTOCOL_VERSION } from '../../core/protocol.ts'
import { type HeaderFields, headerLine } from '../../core/recording/records.ts'
import { messageOf } from '../../core/values/opaque.ts'
import { cancel, later, now, type Timer, weakly } from '../host.ts'
import { SLICE_MS } from '../recording/snapshot.ts'
import { Link, type LinkUser } from './link.ts'
import { type Body, Outbox } from './outbox.ts'
import { ownerKey } from './owner-key.ts'

/** Work that yields its progress, as entries done and entries in all. */
export type Task<Result = unknown> = Generator<[number, number], Result>

export interface ChannelOwner {
  /** The records that tell the whole history. */
  recordsForResync(withBase: boolean): Body[]
  runCommand(command: Command): Task
}

const FLUSH_MS = 10_000
const EXIT_GRACE_MS = 1500
const SEND_AT_ONCE = 1 << 18
const MAX_BACKLOG = 64e6

const collected =
  typeof FinalizationRegistry === 'undefined'
    ? undefined
    : new FinalizationRegistry((channel: Channel) => channel.close())

/**
 * One store's session on a link: records out, commands in. It holds its owner weakly, so a store
 * that nobody closed, as in server rendering, can still be collected.
 */
export class Channel implements LinkUser {
  isEnded = false
  private readonly link: Link
  private readonly header: HeaderFields
  private readonly owner: { deref(): ChannelOwner | undefined }
  private readonly outbox: Outbox
  private readonly latency: number
  private readonly waiting = new Set<{ number: number; done: () => void }>()
  private isResumed = false
  private stored = 0
  private gracedAt = 0
  private timer: Timer | undefined
  private cancellations = 0
  private subscribers = 0

  constructor(
    owner: ChannelOwner,
    header: HeaderFields,
    options: { url: string; latency: number; budget: number },
  ) {
    this.owner = weakly(owner)
    this.header = header
    this.latency = options.latency
    this.outbox = new Outbox(options.budget)
    this.link = Link.to(options.url)
    collected?.register(owner, this)
  }

  /** Call once the header is complete. */
  open(): void {
    this.link.add(this.header.session, this, this.owner.deref())
  }

  push(body: Body): void {
    if (this.isEnded) return
    this.outbox.push(body)
    if (this.outbox.unsentLength > SEND_AT_ONCE) this.send()
    else this.sendIn(this.latency)
  }

  reportSubscribers(count: number): void {
    if (count === this.subscribers) return
    this.subscribers = count
    if (this.isResumed) this.sendSubscribers()
  }

  flush(limit = FLUSH_MS): Promise<void> {
    return new Promise((resolve, reject) => {
      const number = this.outbox.lastNumber
      if (this.stored >= number) return resolve()
      const timer = later(
        () => {
          this.waiting.delete(waiter)
          const address = this.link.url.split('?')[0]
          reject(new Error(`No Retrace server at ${address} stored the actions in ${limit} ms.`))
        },
        limit,
        true,
      )
      const waiter = { number, done: () => resolve(cancel(timer)) }
      this.waiting.add(waiter)
      this.link.connect()
      this.send()
    })
  }

  /** Ends the session once all is stored. With no server in reach, what is unsent goes. */
  close(): void {
    this.isEnded = true
    this.link.release(this.header.session)
    if (this.link.failures > 0 && this.waiting.size === 0) this.leave()
    else this.acknowledge(this.stored)
  }

  connected(): void {
    const { header } = this
    const { session } = header
    this.link.send({
      type: 'open',
      protocol: PROTOCOL_VERSION,
      session,
      header: headerLine(header),
      key: ownerKey(),
    })
  }

  disconnected(): void {
    this.isResumed = false
    this.outbox.interrupt()
  }

  receive(message: MessageToAgent): void {
    if (message.type === 'command') void this.answer(message.request, message.command)
    else if (message.type === 'stored') this.acknowledge(message.sequence)
    else if (message.type === 'resume') {
      this.isResumed = true
      if (this.subscribers > 0) this.sendSubscribers()
      if (!this.outbox.rewind(message.sequence)) this.resync(message.sequence)
      this.acknowledge(message.sequence)
      this.send()
    }
  }

  sendAll(): void {
    while (this.canSend && this.outbox.hasUnsent) this.send()
  }

  finish(): void {
    const { lastNumber } = this.outbox
    if (this.link.failures > 0 || this.gracedAt === lastNumber) return
    this.gracedAt = lastNumber
    const timer = later(() => {}, EXIT_GRACE_MS, true)
    const stop = (): void => cancel(timer)
    this.link.onceLost.add(stop)
    if (this.stored >= lastNumber) stop()
    else this.waiting.add({ number: lastNumber, done: stop })
    this.sendAll()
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
    if (text) this.link.send({ type: 'records', session: this.header.session }, text)
    if (outbox.hasUnsent) this.sendIn(0)
  }

  private sendIn(milliseconds: number): void {
    if (!this.isResumed) return
    this.timer ??= later(() => {
      this.timer = undefined
      this.send()
    }, milliseconds)
  }

  private resync(after: number): void {
    const { outbox } = this
    const owner = this.owner.deref()
    if (!owner) return this.leave()
    outbox.refill(after, owner.recordsForResync(after < outbox.baseNumber))
    for (const waiter of this.waiting) waiter.number = outbox.lastNumber
  }

  private acknowledge(number: number): void {
    this.stored = number
    this.outbox.release(number)
    for (const waiter of this.waiting) {
      if (waiter.number <= number && this.waiting.delete(waiter)) waiter.done()
    }
    if (this.isEnded && number >= this.outbox.lastNumber) this.leave()
  }

  private leave(): void {
    const { session } = this.header
    if (this.link.users.delete(session)) this.link.send({ type: 'close', session })
    this.isResumed = false
  }

  private async answer(request: number, command: Command): Promise<void> {
    const reply: { result?: unknown; error?: string } = {}
    try {
      if (command.type === 'cancel') this.cancellations++
      else reply.result = await this.run(request, command)
    } catch (error) {
      reply.error = messageOf(error)
    }
    this.sendAll()
    this.link.send({ type: 'reply', request, ...reply })
  }

  /** Long work leaves the app its turn between slices. */
  private async run(request: number, command: Command): Promise<unknown> {
    const { cancellations } = this
    const task = this.owner.deref()?.runCommand(command)
    if (!task || this.isEnded) throw new Error('The store is closed.')
    for (let deadline = now() + SLICE_MS; ;) {
      const step = task.next()
      if (step.done) return step.value
      if (now() < deadline) continue
      this.link.send({ type: 'progress', request, done: step.value[0], total: step.value[1] })
      await new Promise<void>((resume) => later(resume))
      if (this.cancellations > cancellations) throw new Error('It was cancelled.')
      deadline = now() + 4 * SLICE_MS
    }
  }
}
