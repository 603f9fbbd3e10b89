// These run inside the inspector's page.

/** Defines `until(holds)`, which gives the time of the first frame that is painted with it true. */
export function installProbes() {
  const painted = () => new Promise((done) => requestAnimationFrame(() => setTimeout(done)))
  window.textOf = (selector) => document.querySelector(selector)?.textContent ?? ''
  window.clock = () => performance.timeOrigin + performance.now()
  window.until = async (holds) => {
    const deadline = performance.now() + 120_000
    do {
      if (performance.now() > deadline) throw new Error(`The window never showed: ${holds}`)
      await painted()
    } while (!holds())
    return window.clock()
  }
  window.framesDuring = async (count, step) => {
    const times = []
    for (let n = 0; n <= count; n++) {
      times.push(await new Promise(requestAnimationFrame))
      step?.(n)
    }
    return times.slice(1).map((it, index) => it - times[index])
  }
  window.slideTo = (position) => {
    const slider = document.querySelector('[type=range]')
    Object.getOwnPropertyDescriptor(HTMLInputElement.prototype, 'value').set.call(slider, position)
    slider.dispatchEvent(new Event('input', { bubbles: true }))
  }
}

export const showsCount = (count) =>
  until(
    () =>
      textOf('.counter').endsWith(`/ ${count.toLocaleString('en')}`) &&
      textOf('[role=grid] [aria-selected=true]'),
  )

export const showsOpen = (key) =>
  until(() =>
    [...document.querySelectorAll('[role=treeitem][aria-expanded=true]')].some((row) =>
      row.textContent.startsWith(key),
    ),
  )

export async function select(id) {
  const started = clock()
  location.hash = `${location.hash.split('&')[0]}&entry=${id}`
  return (
    (await until(() => textOf('.heading .muted') === `#${id}` && textOf('[role=tree]'))) - started
  )
}

export async function askHistory() {
  ;[...document.querySelectorAll('[role=treeitem]')].at(-1).click()
  await until(() => textOf('.node-tools'))
  const tools = [...document.querySelectorAll('.node-tools button')]
  const started = clock()
  tools.find((tool) => tool.textContent === 'History').click()
  return (
    (await until(() => textOf('[role=listbox]') && !document.querySelector('[aria-busy=true]'))) -
    started
  )
}

export const scroll = (selector) =>
  framesDuring(120, () => (document.querySelector(selector).scrollTop += 400))

export const scrub = (count) =>
  framesDuring(120, (n) => slideTo(Math.round((count * (130 - n)) / 131)))

export function click({ selector, name }) {
  const isNamed = (element) => (element.ariaLabel ?? element.textContent) === name
  ;[...document.querySelectorAll(selector)].find(isNamed).click()
}
