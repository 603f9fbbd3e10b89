import { type Action, isActionType } from '../history/entry.ts'
import { isFields } from '../values/expect.ts'
import { parseLiteral } from './literal.ts'
import { TextError } from './text-error.ts'

/** Reads an action as someone typed it. Throws a `TextError`. */
export function parseAction(text: string): Action {
  const action = parseLiteral(text)
  if (isFields(action) && isActionType(action.type)) return action as Action
  throw new TextError("Expected an object with a type, such as { type: 'cart/cleared' },", text, 0)
}
