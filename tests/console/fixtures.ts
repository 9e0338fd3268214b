// Gives each test an exchange of its own, and fails it if the page throws, breaks its content
// security policy or reaches beyond this machine.
import { mkdtempSync, readFileSync, rmSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { join } from 'node:path'
import { fileURLToPath } from 'node:url'

import { test as base, expect, type Locator, type Page } from '@playwright/test'

import { FixClient, JxtpClient } from './clients'
import { seed, Server } from './server'

export const marketOf = (config: string) => [
  ...['--config', fileURLToPath(new URL(config, import.meta.url))],
  ...['--clock', 'manual', '--start-time', '2024-03-01T09:30:00Z'],
]
export const plainMarket = marketOf('market.toml')

interface Fixtures {
  /** An option: what follows `jxtp serve --any-port`. */
  serve: { flags: string[] }
  folder: string
  server: Server
  jxtp: (account: string, port?: number) => Promise<JxtpClient>
  fix: (account: string, port?: number) => Promise<FixClient>
  open: (view: string) => Promise<void>
}

export const test = base.extend<Fixtures>({
  serve: [{ flags: plainMarket }, { option: true }],

  folder: async ({ browserName }, use) => {
    const folder = mkdtempSync(join(tmpdir(), `jxtp-${browserName}-`))
    await use(folder)
    rmSync(folder, { recursive: true })
  },

  server: async ({ serve, folder }, use) => {
    const server = new Server(folder)
    test.info().annotations.push({ type: 'JXTP_TEST_SEED', description: seed })
    await use(await server.start('serve', '--any-port', '--seed', seed, ...serve.flags))
    await server.stop()
  },

  jxtp: ({ server }, use) =>
    use((account, port = server.ports.jxtp) => new JxtpClient(port).logIn(account)),

  fix: ({ server }, use) =>
    use((account, port = server.ports.fix) => new FixClient(port).logIn(account)),

  open: ({ page, server }, use) =>
    use(async (view) => {
      await page.goto(`${server.url}/#${view}`)
      await expect(page).toHaveTitle(new RegExp(`^${view} `, 'i'))
    }),

  page: async ({ page }, use) => {
    const faults: string[] = []
    page.on('pageerror', (error) => faults.push(error.stack ?? error.message))
    page.on('dialog', (dialog) => faults.push(`a script ran: ${dialog.message()}`))
    page.on('console', (line) => /Security Policy/i.test(line.text()) && faults.push(line.text()))
    page.on('request', (request) => {
      if (!/^(blob:)?http:\/\/127\.0\.0\.1:/.test(request.url())) faults.push(request.url())
    })
    await use(page)
    expect(faults).toEqual([])
  },
})

export const panel = (page: Page, name: string) => page.getByRole('region', { name, exact: true })
export const field = (within: Page | Locator, name: string) =>
  within.getByLabel(name, { exact: true })
export const button = (within: Page | Locator, name: string) =>
  within.getByRole('button', { name, exact: true })

export function rows(page: Page, table: string, hasText?: string | RegExp): Locator {
  return page.locator(`table[aria-label="${table}"] tbody tr:not([aria-hidden])`, { hasText })
}

/** Waits for a table to hold just these rows, each given by some of its columns. */
export async function expectRows(page: Page, table: string, wanted: Record<string, unknown>[]) {
  const read = () =>
    page.locator(`table[aria-label="${table}"]`).evaluate((element: HTMLTableElement) => {
      const [titles = [], ...body] = [...element.rows]
        .filter((row) => row.cells.length > 0)
        .map((row) => [...row.cells].map((cell) => cell.textContent.trim()))
      return body.map((cells) => Object.fromEntries(titles.map((title, n) => [title, cells[n]])))
    })
  await expect.poll(read, { intervals: [25, 50, 100] }).toMatchObject(wanted)
}

/** Types into fields, and chooses from lists, in the order given. */
export async function fillIn(form: Locator, values: Record<string, string>) {
  for (const [name, value] of Object.entries(values)) {
    const control = field(form, name)
    const isList = await control.evaluate((element) => element instanceof HTMLSelectElement)
    await (isList ? control.selectOption(value) : control.fill(value))
  }
}

export async function place(page: Page, values: Record<string, string>) {
  await fillIn(panel(page, 'Ticket'), values)
  await sendButton(page).click()
}

/** Opens a row's dialog by one of its buttons, fills it in and sends it. */
export async function act(row: Locator, opener: string, values: Record<string, string> = {}) {
  await button(row, opener).click()
  await submitDialog(row.page(), values)
}

export async function submitDialog(page: Page, values: Record<string, string>) {
  const dialog = page.getByRole('dialog')
  await fillIn(dialog, values)
  await dialog.getByRole('button').last().click()
}

export const sendButton = (page: Page) => panel(page, 'Ticket').getByRole('button')
export const outcome = (page: Page) => panel(page, 'Ticket').getByRole('status')
export const notice = (page: Page) => field(page, 'Last action').locator('span')

/** Makes the server slow: the calls that `routes` matches wait until the result is called. */
export async function holdCalls(page: Page, routes: RegExp): Promise<() => void> {
  let release = () => {}
  const released = new Promise<void>((resolve) => (release = resolve))
  await page.route(routes, (route) => released.then(() => route.continue()))
  return release
}

export async function exported(page: Page, name: string): Promise<string[]> {
  const download = page.waitForEvent('download')
  await button(panel(page, name), 'Export CSV').click()
  return readFileSync(await (await download).path(), 'utf8').split('\r\n')
}
