import { createJiti } from 'jiti'
import { afterAll, afterEach, beforeAll, expect, onTestFinished, test } from 'vitest'
import { useBrowser, watchConsole } from '../support/browser.ts'
import { COUPON_FIX, DEMO_REDUCER, startDemo, type Demo } from '../support/demo.ts'

const browser = useBrowser()
let demo: Demo
beforeAll(async () => void (demo = await startDemo(false)))
afterEach(() => demo.undoEdits())
afterAll(() => demo.close())

async function openShop(path?: string) {
  const page = await browser.newPage()
  const problems = watchConsole(page)
  // Chrome itself logs each refusal of the backend.
  onTestFinished(() =>
    expect(problems.filter((text) => !/status of 40[12]/.test(text))).toEqual([]),
  )
  return demo.open(page, path)
}

test('a customer fills a cart, uses a coupon and pays at the second try', async () => {
  const shop = await openShop()
  await shop.addToCart('Rubber plant')
  await shop.goTo('Cart')
  await shop.addOneMore('Rubber plant')
  await shop.applyCoupon()
  await expect.poll(() => shop.total.textContent()).toBe('$61.20')

  await shop.placeOrder('declined')
  expect(await shop.alert.textContent()).toMatch(/declined/)
  await shop.placeOrder('working')
  await expect.poll(() => shop.heading.textContent()).toBe('Thank you')
  expect(await shop.cartCount.textContent()).toBe('0')
})

test('a customer signs in, keeps a list and posts a review', async () => {
  const shop = await openShop('/login')
  await shop.signIn('moonlight')
  expect(await shop.alert.textContent()).toMatch(/wrong/)
  await shop.signIn()
  await expect.poll(() => shop.heading.textContent()).toBe('Hello, gardener')

  await shop.goTo('Shopping list')
  await shop.addToList('Trowel')
  await shop.press('To buy')
  await expect.poll(() => shop.listEntries.allTextContents()).toEqual(['Trowel', 'Potting soil'])

  await shop.goTo('Plants')
  await shop.openPlant('Tulips')
  await shop.settled()
  await shop.postReview('They opened overnight.')
  expect(shop.requests.slice(-2)).toEqual([
    'POST /api/reviews?product=tulips',
    'GET /api/reviews?product=tulips',
  ])
})

test('an edited reducer takes over without a reload', async () => {
  const shop = await openShop()
  await shop.runCouponExercise()
  await shop.hotReload(() => demo.edit(...COUPON_FIX))
  expect(await shop.total.textContent()).toBe('$NaN')
  await shop.addOneMore('Moon cactus')
  await expect.poll(() => shop.total.textContent()).toBe('$52.20')
})

test('the root reducer loads in Node', async () => {
  const reducer: any = await createJiti(import.meta.url).import(DEMO_REDUCER, { default: true })
  const payload = { id: 'tulips', name: 'Tulips', price: 1500 }
  expect(reducer(undefined, { type: 'cart/itemAdded', payload }).cart.total).toBe(1500)
})
