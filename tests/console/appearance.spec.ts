// Every view, in both themes and at each size.
import { expect } from '@playwright/test'
import axe from 'axe-core'

import { JxtpClient } from './clients'
import { button, expectRows, fillIn, outcome, panel, rows, sendButton, test } from './fixtures'
import { tooWide, violations } from './looks'

const views = ['market', 'portfolio', 'monitor', 'decode', 'composer', 'control']

for (const [colorScheme, width, height] of [
  ['dark', 1024, 650],
  ['light', 1280, 720],
  ['dark', 1920, 1080],
] as const) {
  test(`${colorScheme} at ${width} pixels is legible and fits`, async ({
    page,
    open,
    server,
    jxtp,
  }) => {
    await server.post('rules', { when: { amount: 7 }, then: { action: 'hold' } })
    await server.post('snapshots', { name: 'start' })
    const [demo, bob] = [await jxtp('demo'), await jxtp('bob')]
    await demo.order('bid', 2_500_000, '99.99')
    await demo.order('ask', -1_000_000, '100.05')
    await bob.order('hit', -1_000_000, '99.99')
    await bob.order('held', 7, '99', { typo: true })
    await server.post('rules', { when: { type: 'cancel' }, then: { action: 'pend' } })
    void demo.ask({ type: 'cancel', order: 'bid' })

    await page.emulateMedia({ colorScheme })
    await page.setViewportSize({ width, height })
    await page.addInitScript(axe.source)
    const filled = {
      market: 'Orders',
      portfolio: 'Positions',
      monitor: 'Findings',
      control: 'Desk',
    }
    for (const view of views) {
      await open(view)
      const table = filled[view as keyof typeof filled] as string | undefined
      if (table) await rows(page, table).first().locator('td').first().click()
      await expect(page.locator('html')).toHaveAttribute('data-theme', colorScheme)
      expect(await violations(page), view).toEqual([])
      expect(await tooWide(page), view).toEqual([])
    }
    await button(rows(page, 'Desk', 'pending cancel'), 'Refuse').click()
    expect(await violations(page), 'a dialog').toEqual([])
  })
}

test('the ticket and its answer stay in sight on a small screen', async ({ page, open }) => {
  for (const width of [1024, 1366]) {
    await page.setViewportSize({ width, height: 650 })
    await open('market')
    const terms = {
      'Time in force': 'GTD',
      'Stop price': '105',
      Price: '106',
      'Order id': `w${width}`,
    }
    await fillIn(panel(page, 'Ticket'), { Type: 'stop_limit', Amount: '1', ...terms })
    await page.keyboard.press('Enter')
    await expect(outcome(page)).toHaveText(`Order w${width} accepted, and not yet triggered.`)
    for (const part of [
      sendButton(page),
      outcome(page),
      button(rows(page, 'Orders').first(), 'Cancel'),
    ]) {
      await expect(part).toBeInViewport({ ratio: 1 })
    }
  }
})

test('nothing is cut while there is room, and a row has its date', async ({
  page,
  open,
  server,
}) => {
  const account = 'market-maker-europe-desk-7'
  await server.post('accounts', { name: account, secret: `${account}'s secret` })
  const when = { account, instrument: 'BTC/EUR', side: 'sell', amount: { min: 10, max: 2e6 } }
  await server.post('rules', { when, then: { action: 'reject', reason: 'Out to lunch' } })
  const maker = await new JxtpClient(server.ports.jxtp).logIn(account)
  for (const amount of [1, -1]) {
    await maker.order(`o${amount}`, amount, '9999999.99999999', { instrument: 'BTC/EUR' })
  }
  const cutCells = () =>
    page
      .locator('td:not(.fills)')
      .evaluateAll((all) =>
        all.filter((each) => each.scrollWidth > each.clientWidth).map((each) => each.textContent),
      )

  await open('portfolio')
  const day = '2024-03-01 09:30:00.000'
  await expectRows(page, 'Orders', [{ Updated: day }, { Account: account }])
  await expectRows(page, 'Trades', [{ Time: day }, { Price: '9999999.99999999' }])
  expect(await cutCells()).toEqual([])
  await page.setViewportSize({ width: 1024, height: 650 })
  await open('control')
  await expect(rows(page, 'Rules')).toContainText('amount from 10 to 2000000')
  expect(await cutCells()).toEqual([])
})

test("a long table keeps its header, and its rows' height", async ({ page, open, jxtp }) => {
  const bob = await jxtp('bob')
  await Promise.all(Array.from({ length: 300 }, (_, n) => bob.order(`o${n}`, 1, '1')))
  await open('portfolio')
  await expect(rows(page, 'Orders', 'o299')).toBeVisible()
  await panel(page, 'Orders')
    .locator('.table')
    .evaluate((frame) => frame.scrollTo(0, 24 * 200))
  await expect(rows(page, 'Orders', 'o99')).toBeInViewport({ ratio: 1 })
  await expect(panel(page, 'Orders').getByRole('columnheader', { name: 'Price' })).toBeInViewport()
})

test('the chosen theme is kept, and the licences are served', async ({ page, open }) => {
  await open('market')
  await button(page, 'Dark theme').click()
  await page.reload()
  await expect(page.locator('html')).toHaveCSS('color-scheme', 'dark')
  await page.getByRole('link', { name: 'Licences' }).click()
  await expect(page.locator('body')).toContainText(/lightweight-charts [\d.]+ \(Apache-2.0\)/)
})
