import { now } from './host.ts'

/** A budget that refills with time. */
export class TokenBucket {
  private left: number
  private refilled = now()
  readonly most: number
  private readonly perMillisecond: number

  constructor(most: number, perMillisecond: number) {
    this.left = this.most = most
    this.perMillisecond = perMillisecond
  }

  has(amount: number, time: number): boolean {
    this.left = Math.min(this.most, this.left + (time - this.refilled) * this.perMillisecond)
    this.refilled = time
    return this.left >= amount
  }

  spend(amount: number): void {
    this.left -= amount
  }
}
