import type { Locator, Page } from 'playwright'

type Section = 'Plants' | 'Shopping list' | 'Sign in' | 'Account' | 'Cart'

/** The demo shop, in its customer's verbs. */
export class DemoPage {
  readonly page: Page
  /** Method and path of each call to the shop's backend since the page loaded. */
  readonly requests: string[] = []
  readonly heading: Locator
  /** The names in the catalogue. */
  readonly plants: Locator
  /** The number beside "Cart", on every page. */
  readonly cartCount: Locator
  /** On the cart's page: "$30.60", or "$NaN". */
  readonly total: Locator
  readonly listEntries: Locator
  readonly reviews: Locator
  readonly toast: Locator
  readonly alert: Locator

  constructor(page: Page) {
    this.page = page
    const list = (name: string) => page.getByRole('list', { name, exact: true })
    this.heading = page.getByRole('heading', { level: 1 })
    this.plants = list('Plants').getByRole('heading')
    this.cartCount = this.link('Cart').locator('.badge')
    this.total = page.getByRole('status', { name: 'Total', exact: true })
    this.listEntries = list('Shopping list').getByRole('listitem')
    this.reviews = list('Reviews').getByRole('listitem')
    this.toast = page.getByRole('status', { name: 'Notification' })
    this.alert = page.getByRole('alert')
    page.on('request', (request) => {
      const { pathname, search } = new URL(request.url())
      if (pathname.startsWith('/api/'))
        this.requests.push(`${request.method()} ${pathname}${search}`)
    })
  }

  /** Waits until no query is under way and the toast is gone: no action follows by itself. */
  async settled(): Promise<void> {
    await this.page.waitForFunction(() => {
      const state = (window as any).store?.getState()
      const requests = Object.values({ ...state?.api.queries, ...state?.api.mutations })
      const isDone =
        requests.length > 0 && requests.every(({ status }: any) => status !== 'pending')
      return isDone && !state.toast.message && !state.search.awaitedRequest
    })
  }

  /** The state that the app shows now. */
  state(): Promise<any> {
    return this.page.evaluate(() => (window as any).store.getState())
  }

  /** The agent's own list of entries. */
  entries(): Promise<{ id: number; type: string }[]> {
    return this.page.evaluate(() =>
      (window as any).store.retrace
        .history()
        .entries.map(({ id, action }: any) => ({ id, type: action.type })),
    )
  }

  /** Calls a method of `store.retrace`, such as `flush`, `export` or `jump`. */
  retrace(method: string, ...args: unknown[]): Promise<any> {
    return this.page.evaluate(
      ({ method, args }) => (window as any).store.retrace[method](...args),
      { method, args },
    )
  }

  /** How many actions have passed the middleware. It is kept outside the store. */
  async middlewareRuns(): Promise<number> {
    return Number(await this.page.getByRole('status', { name: 'Middleware runs' }).textContent())
  }

  /** Makes an edit, and waits until the store has the new reducer. */
  async hotReload(edit: () => unknown): Promise<void> {
    const updated = this.page.waitForEvent('console', (message) =>
      /hot updated.*root-reducer/.test(message.text()),
    )
    await Promise.all([updated, edit()])
  }

  async goTo(section: Section): Promise<void> {
    await this.link(section).click()
  }

  async openPlant(name: string): Promise<void> {
    await this.page.getByRole('link', { name, exact: true }).click()
  }

  /** From the catalogue or the plant's page. A toast follows, and goes after two seconds. */
  async addToCart(name: string): Promise<void> {
    await this.press(`Add ${name} to cart`)
  }

  async addOneMore(name: string): Promise<void> {
    await this.press(`One more ${name}`)
  }

  async switchExerciseOn(): Promise<void> {
    await this.page.getByRole('switch', { name: 'Exercise' }).check()
  }

  async applyCoupon(code = 'SPRING10'): Promise<void> {
    await this.page.getByLabel('Coupon code').fill(code)
    await this.press('Apply')
  }

  /** From the catalogue to a total of "$NaN", which would rightly be "$41.40". */
  async runCouponExercise(): Promise<void> {
    await this.addToCart('Rubber plant')
    await this.addToCart('Moon cactus')
    await this.goTo('Cart')
    await this.switchExerciseOn()
    await this.applyCoupon()
    await this.total.getByText('NaN').waitFor()
  }

  async placeOrder(card: 'working' | 'declined' = 'working'): Promise<void> {
    await this.page.getByLabel('Pay with').selectOption(card)
    await this.press('Place order')
  }

  async signIn(password = 'sunlight'): Promise<void> {
    await this.page.getByLabel('Password').fill(password)
    await this.press('Sign in')
  }

  async addToList(text: string): Promise<void> {
    await this.page.getByLabel('New entry').fill(text)
    await this.press('Add')
  }

  /** On a plant's page: a mutation that invalidates the tag of that plant's reviews. */
  async postReview(text: string): Promise<void> {
    await this.page.getByLabel('Your review').fill(text)
    await this.press('Post')
    await this.reviews.getByText(text).first().waitFor()
  }

  async search(text: string): Promise<void> {
    await this.page.getByRole('searchbox').fill(text)
  }

  /** Searches for "m", then "moon", and holds the first answer until the second has landed. */
  async searchOutOfOrder(): Promise<void> {
    let release = () => {}
    const released = new Promise<void>((resolve) => (release = resolve))
    await this.page.route('**/api/search?q=m', (route) => released.then(() => route.continue()))
    const shows = (text: string) =>
      this.page.waitForFunction((query) => {
        const { entries } = (window as any).store.retrace.history()
        return entries.some(
          ({ action }: any) => /fulfilled/.test(action.type) && action.meta.arg === query,
        )
      }, text)
    await this.search('m')
    await this.search('moon')
    await shows('moon')
    release()
    await shows('m')
  }

  /** Any button, by its whole name. */
  async press(name: string): Promise<void> {
    await this.page.getByRole('button', { name, exact: true }).click()
  }

  private link(name: Section): Locator {
    return this.page.getByRole('navigation').getByRole('link', { name })
  }
}
