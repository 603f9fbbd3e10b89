import { expect, test } from 'vitest'
import { layOutTiles } from '../../../../../inspector/ui/features/chart/tiles.ts'

const box = { left: 0, top: 0, width: 630, height: 360 }
const tilesOf = (value, before = value) => layOutTiles({ path: [], skip: 0, value, before }, box)
const texts = (count: number) =>
  Object.fromEntries(Array.from({ length: count }, (_, at) => [`k${at}`, 'x'.repeat(500 - at)]))

test('branches with one child share a title', () => {
  const [first, second] = tilesOf({ a: { b: { c: texts(5) } }, flag: true })
  expect([first.keys, second.keys]).toEqual([['a', 'b', 'c'], ['k0']])
})

test('a small changed child gets a tile, and "more" counts the others', () => {
  const tiles = tilesOf({ ...texts(200), k150: 'new' }, texts(200))
  expect(tiles.filter(({ isChanged }) => isChanged).map(({ path }) => path)).toEqual([['k150']])
  expect(tiles.length - 1 + tiles.at(-1)!.more!).toBe(200)
})

test('children of like size fill the map, and "more" stays small', () => {
  expect(tilesOf(texts(40)).filter(({ more }) => !more)).toHaveLength(40)
  const { width, height } = tilesOf(texts(200)).at(-1)!.box
  expect(width * height).toBeLessThan((box.width * box.height) / 10)
})
