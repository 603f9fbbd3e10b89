import { type ContentsReader, membersOf } from '../../core/values/contents.ts'
import { isObject } from '../../core/values/fields.ts'
import type { Path } from '../../core/values/path.ts'
import { stepTo } from '../../core/values/reference.ts'

const MOST_VALUES = 3000

/**
 * Makes the function that finds an object near the top of a state. It is for the app's own state where
 * readers have another, so that no places are noted in it. Large values mostly lie there.
 */
export function searchFromTop(
  state: unknown,
  read: ContentsReader,
): (value: object) => Path | undefined {
  const places = new Map<object, { holder: object; position: number } | undefined>()
  if (isObject(state)) places.set(state, undefined)
  const unopened = places.keys()
  let valuesLeft = MOST_VALUES

  const open = (holder: object): void => {
    const contents = read(holder)
    const members = contents ? membersOf(contents) : []
    if (members.length > valuesLeft) return
    valuesLeft -= members.length
    for (const [position, member] of members.entries())
      if (isObject(member) && !places.has(member)) places.set(member, { holder, position })
  }
  const pathTo = (value: object): Path => {
    const place = places.get(value)
    return place ? [...pathTo(place.holder), stepTo(read(place.holder)!, place.position)] : []
  }

  return (value) => {
    while (!places.has(value)) {
      const next = unopened.next()
      if (next.done) return undefined
      open(next.value)
    }
    return pathTo(value)
  }
}
