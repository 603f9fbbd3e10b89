import type { Entry } from '../../../core/history/entry.ts'
import { slicePrefix, THUNK_STEP } from './slice-color.ts'

export const MAX_TYPE_LENGTH = 300
/** A shortened type has at most this many characters, unless it takes more to tell it apart. */
const SHORT_LENGTH = 36
/** An app that puts ids into its types has no end of them. */
const MAX_TYPES = 2000
/** A word of camelCase, SNAKE_CASE or prose with the separator after it, or any other character. */
const WORD = /(?:\p{Lu}?[\p{Ll}\p{Lo}]{1,16}|\p{Lu}{1,16}(?!\p{Ll})|\p{N}{1,16})[-_. ]?|./gsu

export interface Word {
  text: string
  /** Its offset in the type. */
  at: number
  isKept: boolean
}

/** For each word, the words that follow it in some type. An empty word ends a type. */
type WordTree = Map<string, WordTree>

/** Learns the action types of a run, so that it can shorten each and keep them apart. */
export class TypeWords {
  readonly #types = new Set<string | number>()
  readonly #tree: WordTree = new Map()

  get size(): number {
    return this.#types.size
  }

  add({ action: { type } }: Pick<Entry, 'action'>): void {
    if (this.#types.has(type) || this.size >= MAX_TYPES) return
    this.#types.add(type)
    const { slice, name, folders } = partsOf(String(type).slice(0, MAX_TYPE_LENGTH))
    let node = this.#tree
    for (const { text } of [...slice, ...name, ...folders, { text: '' }]) {
      if (!node.has(text)) node.set(text, new Map())
      node = node.get(text)!
    }
  }

  /**
   * The words of a type. Kept are its last, those at which it parts from another type, and as many
   * more as fit: `shop/cart/itemAddedFromTheWishListAndSaved` may read `…cart/itemAdded…Saved`.
   */
  shorten(type: string): Word[] {
    const { folders, slice, name, step } = partsOf(type)
    const words = [...folders, ...slice, ...name, ...step]
    for (const word of [slice[0], slice.at(-1), name.at(-1), ...step]) if (word) word.isKept = true

    let node: WordTree | undefined = this.#tree
    for (const word of [...slice, ...name, ...folders]) {
      if (node && node.size > 1) word.isKept = true
      node = node?.get(word.text)
    }

    for (const word of [...slice, ...name, ...folders].filter(({ isKept }) => !isKept)) {
      word.isKept = true
      if (lengthOf(words) <= SHORT_LENGTH) continue
      word.isKept = false
      break
    }
    return words
  }
}

/** The words of `folders/slice/name/step`. Slice and name say most, so they are compared first. */
function partsOf(type: string): Record<'folders' | 'slice' | 'name' | 'step', Word[]> {
  const nameStart = slicePrefix(type).length
  const sliceStart = type.slice(0, Math.max(0, nameStart - 1)).lastIndexOf('/') + 1
  const stepStart = Math.max(nameStart, type.replace(THUNK_STEP, '').length)
  const wordsIn = (start: number, end?: number): Word[] =>
    [...type.slice(start, end).matchAll(WORD)].map(({ 0: text, index }) => ({
      text,
      at: start + index,
      isKept: false,
    }))
  return {
    folders: wordsIn(0, sliceStart),
    slice: wordsIn(sliceStart, nameStart),
    name: wordsIn(nameStart, stepStart),
    step: wordsIn(stepStart),
  }
}

/** Each stretch of words that is left out counts as one character, its `…`. */
function lengthOf(words: Word[]): number {
  let length = 0
  for (const [index, { text, isKept }] of words.entries()) {
    if (isKept) length += text.length
    else if (index === 0 || words[index - 1]!.isKept) length += 1
  }
  return length
}
