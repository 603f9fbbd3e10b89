import AxeBuilder from '@axe-core/playwright'
import type { Locator, Page } from 'playwright'
import { expect } from 'vitest'

/** The inspector's window, in its user's verbs. */
export class InspectorPage {
  readonly page: Page
  readonly actions: Locator
  readonly rows: Locator
  readonly selectedRow: Locator
  readonly timeline: Locator
  readonly panel: Locator
  readonly heading: Locator
  readonly dialog: Locator
  readonly editor: Locator

  static async open(page: Page, url: string): Promise<InspectorPage> {
    await page.goto(url)
    return new InspectorPage(page)
  }

  constructor(page: Page) {
    this.page = page
    this.actions = page.getByRole('grid', { name: 'Actions' })
    this.rows = this.actions.getByRole('row')
    this.selectedRow = this.actions.getByRole('row', { selected: true })
    this.timeline = page.getByRole('slider', { name: 'Timeline' })
    this.panel = page.getByRole('tabpanel')
    this.heading = this.panel.getByRole('heading').first()
    this.dialog = page.getByRole('dialog')
    this.editor = page.getByRole('textbox', { name: 'Action to dispatch' })
  }

  row(text: string | RegExp): Locator {
    return this.rows.filter({ hasText: text })
  }

  /** A line of the tree in the open tab. */
  line(text: string | RegExp): Locator {
    return this.panel.getByRole('treeitem').filter({ hasText: text })
  }

  async select(text: string | RegExp, modifiers?: 'Shift'[]): Promise<void> {
    await this.row(text).last().getByRole('gridcell').first().click({ modifiers })
  }

  async jumpTo(text: string | RegExp): Promise<void> {
    await this.select(text)
    await this.press('Jump')
    await this.shows('The app is showing')
  }

  async tab(name: string): Promise<void> {
    await this.page.getByRole('tab', { name }).click()
  }

  async filter(text: string): Promise<void> {
    await this.page.getByRole('textbox', { name: 'Filter actions' }).fill(text)
  }

  /** Replaces an editor's text. `fill` selects through the DOM, which CodeMirror's updates can undo. */
  async write(text: string, editor = this.editor): Promise<void> {
    await editor.press('ControlOrMeta+a')
    await (text ? this.page.keyboard.insertText(text) : editor.press('Delete'))
  }

  async dispatch(text: string): Promise<void> {
    await this.write(text)
    await this.press('Dispatch')
  }

  /** Presses one of the buttons that a line of the tree shows when it is pointed at. */
  async tool(line: string | RegExp, name: string): Promise<void> {
    await this.line(line).first().hover()
    await this.line(line).first().getByRole('button', { name }).click()
  }

  async menu(button: string, item: string | RegExp): Promise<void> {
    await this.press(button)
    await this.page.getByRole('menuitem', { name: item }).click()
  }

  async press(name: string): Promise<void> {
    await this.page.getByRole('button', { name, exact: true }).click()
  }

  async shows(text: string | RegExp): Promise<void> {
    await this.page.getByText(text).first().waitFor()
  }

  /** Fails with each element in which axe finds a violation. */
  async expectAccessible(where?: string): Promise<void> {
    const { violations } = await new AxeBuilder({ page: this.page }).analyze()
    const found = violations.flatMap(({ id, nodes }) => nodes.map(({ html }) => `${id}: ${html}`))
    expect(found, where).toEqual([])
  }

  async importFile(file: string | { name: string; mimeType: string; buffer: Buffer }) {
    const chooser = this.page.waitForEvent('filechooser')
    await this.press('Import')
    await (await chooser).setFiles(file)
  }
}

/** An element's text, without the characters that overflow the box that they are in. */
export function visibleText(locator: Locator): Promise<string> {
  return locator.evaluate((element) => {
    const texts = document.createTreeWalker(element, NodeFilter.SHOW_TEXT)
    const range = document.createRange()
    let visible = ''
    while (texts.nextNode()) {
      const text = texts.currentNode as Text
      let box = text.parentElement!
      while (getComputedStyle(box).display === 'inline') box = box.parentElement!
      const bounds = box.getBoundingClientRect()
      for (let index = 0; index < text.length; index++) {
        range.setStart(text, index)
        range.setEnd(text, index + 1)
        const { left, right } = range.getBoundingClientRect()
        if (right > left && left >= bounds.left - 1 && right <= bounds.right + 1)
          visible += text.data[index]
      }
    }
    return visible
  })
}

/** Waits until an element has a text. */
export async function expectText(locator: Locator, text: string | RegExp): Promise<void> {
  await expect.poll(async () => (await locator.allTextContents()).join('\n')).toMatch(text)
}
