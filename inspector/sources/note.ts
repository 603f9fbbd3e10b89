import { printable } from '../../core/text/escape.ts'

/** Says something that belongs beside an answer, such as that the run is incomplete. */
export type Note = (text: string) => void

export const printNote: Note = (text) => console.error(printable(text))
