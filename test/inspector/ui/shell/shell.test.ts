import { expect, test } from 'vitest'
import { expectText } from '../../../support/inspector-page.ts'
import { startTestInspector } from '../../../support/inspector.ts'
import { add, calculator, captureWarnings, holder, set, storeOf } from '../../../support/stores.ts'
import { useEmptyWindow } from '../../../support/window.ts'

const open = useEmptyWindow()

test('a lost app or server is visible, and controls say why they are off', async () => {
  captureWarnings()
  const { window, page, url, inspector } = await open()
  const store = storeOf(calculator, { url })
  store.dispatch(add(1))
  await window.row('add').waitFor()
  await inspector.close()
  await expectText(page.getByRole('alert'), 'Disconnected from the Retrace server')
  store.dispatch({ type: 'meanwhile' })
  await startTestInspector({ port: inspector.port, dir: inspector.dir })
  await window.row('meanwhile').waitFor()

  store.retrace.close()
  await window.shows('The app is disconnected')
  const jump = page.getByRole('button', { name: 'Jump' })
  expect([await jump.isDisabled(), await jump.getAttribute('title')]).toEqual([
    true,
    'The app is not connected.',
  ])
})

test("an app's text stays text, under a policy that allows nothing from elsewhere", async () => {
  const { window, page, url, problems, inspector } = await open({ token: 'open-sesame' })
  const markup = '<img src=x onerror=alert(1)>'
  const store = storeOf(holder, { url, name: markup })
  store.dispatch({ type: markup })
  store.dispatch(set(() => ({ [markup]: markup })))
  await window.row(markup).first().waitFor()
  await window.line(markup).waitFor()
  await page.reload()
  await window.editor.waitFor()
  expect([
    await page.locator('img[onerror]').count(),
    problems,
    page.url().includes('sesame'),
  ]).toEqual([0, [], false])
  const policy = (await fetch(inspector.url)).headers.get('content-security-policy')
  expect(policy).toMatch(/^default-src 'none'; script-src 'self';/)
})

test("one panel's error leaves the rest of the page working", async () => {
  const { window, page, url } = await open()
  await page.route('**/api/trace', (route) => route.fulfill({ json: { frames: 'broken' } }))
  const store = storeOf(calculator, { url, trace: true })
  store.dispatch(add(1))
  await window.shows('The Diff tab could not be shown')
  await window.jumpTo('starting state')
  await window.shows('No action led to this state')
})

test('theme and pane sizes are remembered', async () => {
  const { window, page, url } = await open({}, { colorScheme: 'light' })
  storeOf(calculator, { url })
  const width = async () => Math.round((await window.actions.boundingBox())!.width)
  const before = await width()
  await page.getByRole('separator', { name: 'Resize the details' }).press('ArrowRight')
  await expect.poll(width).toBeGreaterThan(before)
  const resized = await width()
  await window.menu('More', 'Theme: dark')
  await page.reload()
  expect([await width(), await page.locator('html').getAttribute('data-theme')]).toEqual([
    resized,
    'dark',
  ])
})
