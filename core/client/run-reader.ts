import { LineReader, type Recording } from '../recording/recording.ts'
import { messageOf } from '../values/opaque.ts'
import { LineJoiner } from './line-joiner.ts'

/** A run that a viewer watches. The object stays the same while its fields change. */
export interface WatchedRun {
  readonly id: string
  /**
   * Grows as records come. After a lost connection it is read anew, and replaced once the new
   * one has caught up.
   */
  readonly recording: Recording | undefined
  /** Whether `recording` has caught up with the server once. */
  readonly loaded: boolean
  /** How much has been loaded, from 0 to 1. */
  readonly progress: number
  /** Why no more can be read. `recording` keeps what came before. */
  readonly error: string | undefined
  /** Grows with every change, for caches and `useSyncExternalStore`. */
  readonly version: number
}

interface Stream {
  lines: LineJoiner
  reader: LineReader
  received: number
  expected: number
}

/** Turns the server's answers to one `watch` into a `Recording`. */
export class RunReader implements WatchedRun {
  readonly id: string
  recording: Recording | undefined
  loaded = false
  progress = 0
  error: string | undefined
  version = 0
  private stream: Stream | undefined

  constructor(id: string) {
    this.id = id
  }

  start(bytes: number): void {
    this.stream = {
      lines: new LineJoiner(),
      reader: new LineReader(),
      received: 0,
      expected: bytes,
    }
    this.error = undefined
    this.version++
  }

  read(piece: string): void {
    const { stream } = this
    if (!stream) return
    try {
      for (const line of stream.lines.push(piece)) stream.reader.read(line)
    } catch (error) {
      this.fail(
        `The recording cannot be read from line ${stream.reader.lineNumber}: ${messageOf(error)}`,
      )
    }
    if (!this.loaded) {
      this.recording = stream.reader.recording
      stream.received += piece.length
      this.progress = Math.min(1, stream.received / Math.max(1, stream.expected))
    }
    this.version++
  }

  catchUp(): void {
    if (!this.stream) return
    if (!this.stream.reader.recording) return this.fail('The recording is empty.')
    this.recording = this.stream.reader.recording
    this.loaded = true
    this.progress = 1
    this.version++
  }

  fail(error: string): void {
    this.recording = this.stream?.reader.recording ?? this.recording
    this.stream = undefined
    this.error = error
    this.version++
  }
}
