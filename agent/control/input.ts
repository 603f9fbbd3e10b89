import { outsideZone } from '../zone.ts'

const INPUT_EVENTS = ['pointerdown', 'keydown', 'click', 'input', 'drop']

let inputs = 0
const countInput = (): void => void inputs++

/** Whether the code that is running handles a person's input. */
export function isUserInput(): boolean {
  return typeof UIEvent !== 'undefined' && globalThis.event instanceof UIEvent
}

/** The result tells whether the page has had a click, a key or the like since this call. */
export function watchInput(): () => boolean {
  const before = inputs
  outsideZone(() => {
    for (const type of INPUT_EVENTS) globalThis.addEventListener?.(type, countInput, true)
  })
  return () => inputs > before
}
