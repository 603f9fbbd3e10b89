import fc from 'fast-check'
import { expect, test } from 'vitest'
import { Privacy } from '../../../agent/recording/privacy.ts'
import { maskText } from '../../../core/values/secrets.ts'
import { seeded } from '../../support/arbitraries.ts'

const masked = (text: string): string =>
  maskText(text, new Privacy({ redact: ['password', 'authorization', /token/i] }).redact)

test.each([
  ['https://a.test/x?u=ann&token=s3&b=1#top', 'https://a.test/x?u=ann&token=*&b=1#top'],
  ['/back#access_token=s3', '/back#access_token=*'],
  ['GET /x?password=s3 failed with 401', 'GET /x?password=* failed with 401'],
  ['user%5Bpassword%5D=s3&user.password=s3', 'user%5Bpassword%5D=*&user.password=*'],
  ['/in?next=/a?token=s3&b=1', '/in?next=/a?token=*&b=1'],
  ['/in?next=%2Fa%3Ftoken%3Ds3%26b%3D1&c=2', '/in?next=%2Fa%3Ftoken%3D*%26b%3D1&c=2'],
  ['theme=dark; token=s3==; lang=en', 'theme=dark; token=*; lang=en'],
  ['password=s&3', 'password=*'],
  ['password=s#3', 'password=*'],
  ['password=s&a=3; Path=/', 'password=*; Path=/'],
  ['theme=dark; password=s&a=3 <4>', 'theme=dark; password=*'],
  ['Cookie: password=s&a=3\r\nHost: a', 'Cookie: password=*\r\nHost: a'],
  ['{"cookie":"password=s&a=3","b":"token=s&c=1"}', '{"cookie":"password=*","b":"token=*&c=1"}'],
  ['password=s3&user=ann', 'password=*&user=ann'],
  [
    'GET / HTTP/1.1\r\nAuthorization: Bearer s3\r\nHost: a',
    'GET / HTTP/1.1\r\nAuthorization: *\r\nHost: a',
  ],
  ['{"password":"s\\"3","user":"ann"}', '{"password":"*","user":"ann"}'],
  [
    '{ "token" : { "a": ["}", 1] }, "password": 12, "b": 1 }',
    '{ "token" : *, "password": *, "b": 1 }',
  ],
  ["{ user: 'ann', password: 's 3' }", "{ user: 'ann', password: '*' }"],
  ['GET / HTTP/1.1\r\nAuthorization:Bearer s3\r\n', 'GET / HTTP/1.1\r\nAuthorization:*\r\n'],
  ['{"u":"/x?a=1\\u0026password=s3"}', '{"u":"/x?a=1\\u0026password=*"}'],
  ['{"env":"A=1\\npassword=s3"}', '{"env":"A=1\\npassword=*"}'],
  ['C:\\password=s3', 'C:\\password=*'],
  ['{"pass\\u0077ord":"s3","b":1}', '{"pass\\u0077ord":"*","b":1}'],
  ['{"u":"pg:\\/\\/ann:s3@db.test"}', '{"u":"pg:\\/\\/ann:*@db.test"}'],
  ['postgres://ann:s3@db.test/shop', 'postgres://ann:*@db.test/shop'],
  [
    '--b\r\nX: form-data; name="password"\r\n\r\ns3\r\n--b--',
    '--b\r\nX: form-data; name="password"\r\n\r\n*\r\n--b--',
  ],
])('%j loses its secret alone', (text, rest) => {
  expect(masked(text).replace(/‹redacted( \d)?›/g, '*')).toBe(rest)
})

test.each([
  'auth/token:refresh',
  'token:refresh',
  'Enter your password: at least 8 letters',
  'TokenError: expired\n    at read (http://localhost:3000/token.js:1:2)',
  '/x?token=&passwords=2&rate=100%',
])('%j stays as it is', (text) => expect(masked(text)).toBe(text))

test('different secrets leave different texts', () => {
  expect(masked('token=a&token=b&token=a')).toBe(
    'token=‹redacted›&token=‹redacted 2›&token=‹redacted›',
  )
})

test('no wrapping in JSON and query strings hides a secret from the mask', () => {
  const wrappers = [
    (key, value) => JSON.stringify({ a: 1, [key]: value, z: 'kept' }),
    (key, value) => `/x?${new URLSearchParams({ a: '1', [key]: value, z: 'kept' })}`,
  ]
  const wrapper = fc.constantFrom(...wrappers)
  fc.assert(
    fc.property(fc.string(), wrapper, fc.array(wrapper, { maxLength: 3 }), (noise, first, rest) => {
      const text = rest.reduce(
        (inner, wrap) => wrap('data', inner),
        first('token', `hunter${noise}hunter`),
      )
      expect(masked(text)).not.toContain('hunter')
      expect(masked(text).match(/kept/g)).toHaveLength(rest.length + 1)
    }),
    seeded,
  )
})
