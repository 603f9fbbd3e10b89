// The one run that a server has saved in its directory.
import { readdirSync, readFileSync } from 'node:fs'
import { join } from 'node:path'
import { parseRecording } from '../../core/recording/recording.ts'

export const fileIn = (dir: string) =>
  join(
    dir,
    readdirSync(dir).find((name) => name.endsWith('.retrace'))!,
  )

export const savedIn = (dir: string) => parseRecording(readFileSync(fileIn(dir), 'utf8')).history
