import { expect, test } from 'vitest'
import { slicePrefix } from '../../../../inspector/ui/components/slice-color.ts'
import { TypeWords } from '../../../../inspector/ui/components/type-words.ts'

function shortened(...types: string[]): string[] {
  const known = new TypeWords()
  for (const type of types) known.add({ action: { type } })
  return types.map((type) => {
    const words = known.shorten(type)
    expect(words.map(({ text }) => text).join('')).toBe(type)
    return words
      .map(({ text, isKept }) => (isKept ? text : '…'))
      .join('')
      .replace(/…+/g, '…')
  })
}

test.each([
  'X/settings/billingAddresses/addressVerifiedByTheProvider',
  'organisation/settings/billingAddressesOfXCustomers/addressVerified',
  'organisation/billing/addressVerifiedByTheXProviderAndSaved/pending',
  'ORGANISATION_SETTINGS_BILLING_ADDRESS_OF_X_CUSTOMER_WAS_VERIFIED',
  '[Organisation Settings Page] Load All Billing X Addresses Success',
])('types like %s keep the word in which they differ', (pattern) => {
  const [one, other] = shortened(pattern.replace('X', 'Old'), pattern.replace('X', 'New'))
  expect([one, other]).toEqual([expect.stringMatching('Old'), expect.stringMatching('New')])
  expect(one.length).toBeLessThanOrEqual(36)
})

test.each([
  ['cart/itemAdded', 'cart/'],
  ['shop/cart/itemAdded', 'shop/cart/'],
  ['cart/load/pending', 'cart/'],
  ['load/pending', 'load/'],
  ['api/config/middlewareRegistered', 'api/'],
  ['[Cart] Add', '[Cart]'],
  ['ADD', ''],
])('the slice of %s is "%s"', (type, prefix) => {
  expect(slicePrefix(type)).toBe(prefix)
})
