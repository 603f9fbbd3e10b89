import { readFileSync } from 'node:fs'
import { gzipSync } from 'node:zlib'
import { describe, expect, test } from 'vitest'
import { openFile } from '../../../core/files/open.ts'
import { formatRecording } from '../../../core/recording/format.ts'
import { parseRecording } from '../../../core/recording/recording.ts'

const item = { name: 'Aloë 🌱\n', at: new Date(0) }
const retrace = formatRecording({ session: 's', app: 'shop', started: 0, can: [] }, { items: [] }, [
  { entry: { id: 1, time: 1, action: { type: 'add', item } }, state: { items: [item] } },
  {
    entry: { id: 2, time: 2, action: { type: 'pay', by: 'é' } },
    state: { items: [item], paid: true },
  },
])
const lifted = readFileSync(
  new URL('./fixtures/redux-devtools/lifted-jsan-rich.json', import.meta.url),
  'utf8',
)
const records = (text) =>
  text
    .trim()
    .split('\n')
    .map((line) => JSON.parse(line))
const pretty = (text) =>
  records(text)
    .map((record) => JSON.stringify(record, null, 2))
    .join('\n')
const summary = ({ history }) => [history.latest, history.entries.map((entry) => entry.action)]

const forms = {
  'a byte-order mark': (text) => Buffer.from(`\uFEFF${text}`),
  'a byte-order mark in text': (text) => `\uFEFF${text}`,
  'UTF-16 LE': (text) => Buffer.from(`\uFEFF${text}`, 'utf16le'),
  'UTF-16 BE': (text) => Buffer.from(`\uFEFF${text}`, 'utf16le').swap16(),
  'UTF-16 without a mark': (text) => Buffer.from(text, 'utf16le'),
  CRLF: (text) => pretty(text).replaceAll('\n', '\r\n'),
  CR: (text) => text.replaceAll('\n', '\r'),
  'blank lines': (text) => `\n \n${text.replaceAll('\n', ' \n\t\n')}\n\n`,
  'no line breaks': (text) => text.replaceAll('\n', ''),
  'pretty-printing': pretty,
  'escaped characters': (text) => text.replace(/\$(?=r"|jsan":)/g, '\\u0024'),
}

describe.each(Object.entries({ retrace, lifted }))('a %s file', (_, clean) => {
  test.each(Object.keys(forms))('reads the same with %s', (form) => {
    const expected = summary(openFile(clean, 'clean').recording)
    const { recording, text } = openFile(forms[form](clean), 'mon état.txt')
    expect(summary(recording)).toEqual(expected)
    expect(summary(parseRecording(text))).toEqual(expected)
  })
})

test('a recording that was gathered into one JSON list reads the same', () => {
  const { recording } = openFile(JSON.stringify(records(retrace), null, 1), 'list.json')
  expect(summary(recording)).toEqual(summary(parseRecording(retrace)))
})

test('a recording cut anywhere in its last record loses that record alone', () => {
  for (const text of [retrace.trim(), pretty(retrace)]) {
    const bytes = Buffer.from(text)
    for (let end = bytes.lastIndexOf('\n{') + 2; end < bytes.length; end++) {
      const { recording } = openFile(bytes.subarray(0, end), 'torn')
      expect([recording.torn, recording.history.entries.length]).toEqual([true, 1])
    }
  }
})

test.each([{ cart: [1] }, [1, 2], { type: 'a', payload: '[1]' }, { retrace: 1 }, {}])(
  'the bare state %j opens as a snapshot',
  (state) => {
    const { history, header } = openFile(JSON.stringify(state), 'dir/my state.json').recording
    expect([history.base, history.entries, header.stateless]).toEqual([state, [], undefined])
    expect(header.app).toBe('my state')
  },
)

const lines = retrace.split('\n')
const sorted = (_, value) =>
  value?.constructor === Object ? Object.fromEntries(Object.entries(value).sort()) : value

test.each([
  ['', 'the file is empty'],
  ['<!doctype html>', 'line 1, column 1: expected a JSON value, but found "<!doctype html>"'],
  ['{\n  "a": 1,\n}', 'line 3, column 1: expected a key in double quotes'],
  ['{\n  "a": [1,\n', 'line 2: the file ends in the middle'],
  ['{}\n{}', 'line 2, column 1: expected the end of the file'],
  ['12', 'expected a recording, a Redux DevTools file or a state object'],
  [Buffer.from('{\n"a": "café"}', 'latin1'), 'line 2: this is not UTF-8 text'],
  [gzipSync(retrace), 'compressed with gzip'],
  ['[{"type":"a"},{"kind":"b"}]', 'action 2 to be an object with a "type"'],
  ['{"payload":"[{\\"type\\""}', 'JSON text in "payload"'],
  ['{"actionsById":{},"stagedActionIds":[0,4]}', 'action 4 in "actionsById"'],
  [retrace.replace(/"retrace":\d/, '"retrace":9'), 'line 1: format version 9 is newer'],
  [lines.slice(1).join('\n'), 'line 1: the header of the recording is missing'],
  [lines.toSpliced(2, 1).join('\n'), 'line 3: expected record 2, not 3'],
  [lines.with(2, lines[2].slice(0, -1)).join('\n'), 'line 3: the record is cut short'],
  [lines.with(2, '{"n":2,"action":').join('\n'), 'line 3: the record is cut short'],
  [pretty(retrace).replace('"base"', 'base'), 'line 11, column 11: expected a JSON value'],
  [retrace + retrace, 'line 5: a second recording starts here'],
  [
    records(retrace)
      .map((r) => JSON.stringify(r, sorted))
      .join('\n'),
    'put in another order',
  ],
])('bad file %# is refused with its cause', (content, message) => {
  expect(() => openFile(content, 'bad.json')).toThrow(message)
  expect(() => openFile(content, 'bad.json')).toThrow('Cannot read bad.json: ')
})
