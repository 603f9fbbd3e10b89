import { win32 } from 'node:path'
import { expect, test } from 'vitest'
import { openFile } from '../../core/files/open.ts'
import { chromePaths } from '../../inspector/cli/terminal/window.ts'
import { isWithin } from '../../inspector/server/files/paths.ts'
import { importSpecifier } from '../../inspector/sources/modules/specifier.ts'
import { isFile } from '../../inspector/sources/run.ts'

test.each([
  ['C:\\app\\src\\a.json', true],
  ['c:/APP/a.json', true],
  ['C:\\app\\..a.json', true],
  ['C:\\app-secrets\\a.json', false],
  ['C:\\app\\..\\a.json', false],
  ['D:\\app\\a.json', false],
  ['\\\\server\\share\\app\\a.json', false],
])('%s lies within C:\\app: %s', (path, expected) => {
  expect(isWithin('C:\\app', path, win32)).toBe(expected)
})

test('a generated test imports with forward slashes, also from another drive', () => {
  const from = (file: string) => importSpecifier('C:\\app\\test\\cart.test.ts', file, win32)
  expect(
    ['C:\\app\\src\\reducer.ts', 'c:\\app\\test\\a.js', 'D:\\lib\\reducer.ts'].map(from),
  ).toEqual(['../src/reducer', './a.js', 'D:/lib/reducer'])
})

test("Chrome is looked for in the user's own programs, and never in the working directory", () => {
  const places = chromePaths(
    { PATH: 'C:\\bin;;.', LOCALAPPDATA: 'C:\\Users\\me\\AppData\\Local' },
    win32,
  )
  expect(places).toContain('C:\\Users\\me\\AppData\\Local\\Google\\Chrome\\Application\\chrome.exe')
  expect(places.filter((place) => !/^C:\\|^\/Applications/.test(place))).toEqual([])
})

test('a path with a drive letter is a file, and its last part names the run', () => {
  expect(['C:\\runs\\gone', '.\\gone', 'shop'].map((it) => isFile(it))).toEqual([true, true, false])
  expect(openFile('{"n":1}', 'C:\\runs\\cart.json').recording.header.app).toBe('cart')
})
