// Auctions in the market view, and starting them and shocks from Control.
import { expect, type Page } from '@playwright/test'
import axe from 'axe-core'

import {
  act,
  button,
  expectRows,
  exported,
  field,
  fillIn,
  marketOf,
  notice,
  outcome,
  panel,
  place,
  rows,
  sendButton,
  submitDialog,
  test,
} from './fixtures'
import { tooWide, violations } from './looks'
import type { Server } from './server'

test.use({ serve: { flags: marketOf('phases.toml') } })

const startAuction = (server: Server, kind = 'intraday') =>
  server.post('auction', { instrument: 'ACME', duration_ms: 90_000, kind })
const band = (page: Page) => field(page, 'Auction')
const note = (page: Page) => panel(page, 'Ticket').getByRole('note')
const value = (page: Page) => field(page, 'Cost').locator('dd').first()

test('an auction shows its kind, its time and its price', async ({ page, open, server, jxtp }) => {
  const [alice, bob] = [await jxtp('alice'), await jxtp('bob')]
  await open('market')
  await startAuction(server, 'volatility')
  await expect(band(page).locator('p')).toHaveText('volatility auction 1:30 left')
  await expect(band(page).locator('dd')).toHaveText(['nothing crosses', '–', '–'])
  await alice.order('high', 10, '102')
  await alice.order('low', 10, '101')
  await bob.order('low', -15, '100')
  await bob.order('high', -10, '102')
  await expect(band(page).locator('dd')).toHaveText(['101.00', '15', '5 more bid'])
  await expect(panel(page, 'Depth')).toContainText('Crossed by 2.00')
  const crossing = panel(page, 'Depth').getByTitle('Reaches the indicative price')
  await expect(crossing).toHaveText([/^100.00/, /^102.00/, /^101.00/])
  // It shows in no level.
  await bob.order('market', -10, '0', { price: undefined, mode: 'IOC' })
  await expect(band(page).locator('dd')).toHaveText(['100.00', '20', '5 more offered'])

  await server.post('clock', { advance_ms: 45_000 })
  await expect(rows(page, 'Instruments', 'ACME')).toContainText('auction 0:45')
  await expect(panel(page, 'Chart')).toContainText('volatility auction 0:45')
  await server.post('halt', { instrument: 'ACME' })
  await expect(band(page).locator('p')).toHaveText('volatility auction halted')
  await server.post('resume', { instrument: 'ACME' })
  await server.post('clock', { advance_ms: 45_000 })
  await expect(band(page)).toBeHidden()
  await expect(rows(page, 'Tape').first()).toContainText('100.00')
  await expect(page.locator('main')).not.toContainText('auction')
})

test('the ticket says what an auction refuses, and takes the rest', async ({
  page,
  open,
  server,
  jxtp,
}) => {
  await startAuction(server)
  const bob = await jxtp('bob')
  await bob.order('cheap', -5, '90')
  await bob.order('dear', -20, '100')
  await (await jxtp('alice')).order('bid', 10, '100')
  await open('market')
  const ticket = panel(page, 'Ticket')
  await expect(note(page)).toContainText('FOK, a minimum fill and IOC with a limit are refused')
  await fillIn(ticket, { Amount: '8', Price: '100', 'Time in force': 'IOC' })
  await expect(note(page)).toHaveText('An auction refuses IOC with a limit.')
  await fillIn(ticket, { 'Time in force': 'FOK' })
  await expect(note(page)).toHaveText('An auction refuses FOK.')
  await place(page, { 'Time in force': 'GTC', 'Minimum fill': '2' })
  await expect(note(page)).toHaveText('An auction refuses a minimum fill.')
  await expect(field(page, 'Minimum fill')).toHaveAccessibleDescription(/code 13/)

  // Far through the best ask, but at the indicative price, so nothing is asked.
  await place(page, { 'Minimum fill': '', Amount: '1', 'Order id': 'limit' })
  await expect(outcome(page)).toHaveText('Order limit accepted.')
  await place(page, { Type: 'market', Amount: '8', 'Order id': 'market' })
  await expect(value(page)).toContainText('≈ 800.00')
  await expect(outcome(page)).toHaveText('Order market accepted, and waiting for the auction.')
  await expectRows(page, 'Orders', [
    { Order: 'market', Price: 'Market', Ahead: '', Status: 'Awaits auction' },
    { Order: 'limit', Ahead: '10', Status: 'Open' },
  ])
  await act(rows(page, 'Orders', /^market/), 'Amend', { 'Total amount': '9' })
  await expect(notice(page)).toHaveText('Order market amended.')
  await server.post('clock', { advance_ms: 90_000 })
  await expect(outcome(page)).toHaveText('Order market bought 9 at 100.00.')
  await expect(note(page)).toBeHidden()
})

test('an order is for the open or the close alone', async ({ page, open, server, jxtp }) => {
  await open('market')
  await place(page, { Amount: '5', Price: '99', When: 'open' })
  await expect(field(page, 'When')).toHaveAccessibleDescription(/have no opening_auction/)

  await rows(page, 'Instruments', 'DAY').click()
  await fillIn(panel(page, 'Ticket'), { 'Minimum fill': '2', 'Show only': '1' })
  await place(page, { Type: 'market', Amount: '5', When: 'open', 'Order id': 'early' })
  await expect(sendButton(page)).toHaveText('Buy 5 DAY at market on the open')
  await expect(outcome(page)).toHaveText('Order early accepted, and waiting for the open.')
  await expect(rows(page, 'Orders', 'early')).toContainText('Awaits open')
  await server.post('clock', { set: '2024-03-01T09:56:00Z' })
  await expect(band(page).locator('p')).toHaveText('opening auction 4:00 left')
  await (await jxtp('bob')).order('ask', -3, '100', { instrument: 'DAY' })
  await server.post('clock', { set: '2024-03-01T10:00:00Z' })
  await expect(outcome(page)).toHaveText(
    'Order early bought 3 at 100.00; the remaining 2 was dropped.',
  )

  await (await jxtp('alice')).order('bid', 7, '99', { instrument: 'DAY' })
  await place(page, { Type: 'limit', Price: '99', When: 'close', 'Order id': 'late' })
  await act(rows(page, 'Orders', 'late'), 'Amend', { 'Total amount': '6' })
  await expectRows(page, 'Orders', [
    { Amount: '6', Ahead: '', Terms: 'GTC, at the close', Status: 'Awaits close' },
  ])
  await expect(button(page, 'Bid 99.00 size 7')).toBeVisible()
  expect((await exported(page, 'Orders'))[1]).toMatch(/,"close"$/)
})

test('Control starts an auction', async ({ page, open, server }) => {
  await open('control')
  await button(page, 'Auction…').click()
  await submitDialog(page, { 'Duration (ms)': '0' })
  await expect(field(page, 'Duration (ms)')).toHaveAccessibleDescription(/“Duration \(ms\)”/)
  await submitDialog(page, { Instrument: 'DAY', 'Duration (ms)': '3,700,000', Kind: 'close' })
  const dialog = page.getByRole('dialog')
  await expect(field(dialog, 'Instrument')).toHaveAccessibleDescription(/closed/)
  await submitDialog(page, { Instrument: 'ACME' })
  await expect(notice(page)).toHaveText('The closing auction of ACME ends at 2024-03-01 10:31:40.')
  await expectRows(page, 'Markets', [
    { House: 'none', State: 'closing auction 1:01:40' },
    { House: 'walk', State: 'open' },
    { State: 'closed' },
  ])
  expect((await server.get('instruments'))[0]).toMatchObject({ auction: { kind: 'close' } })
  await button(page, 'Auction…').click()
  await submitDialog(page, {})
  await expect(field(dialog, 'Instrument')).toHaveAccessibleDescription(/auction/)
})

test('Control starts a shock', async ({ page, open, server }) => {
  await open('control')
  await button(page, 'Shock…').click()
  const dialog = page.getByRole('dialog')
  for (const [values, name, reason] of [
    [{}, 'Move', /missing/],
    [{ Move: '+5%' }, 'Instrument', /house/],
    [{ Instrument: 'WALK', Move: '-100%' }, 'Move', /to nothing/],
    [{ Move: '-10%', 'Over (ms)': '-1' }, 'Over (ms)', /-1/],
    [{ 'Over (ms)': '1,000', 'Spread factor': '0' }, 'Spread factor', /above 0/],
  ] as const) {
    await submitDialog(page, values)
    await expect(field(dialog, name)).toHaveAccessibleDescription(reason)
  }
  const terms = { 'Spread factor': '5', 'Liquidity factor': '10', 'Recover over (ms)': '60000' }
  await submitDialog(page, terms)
  await expect(notice(page)).toHaveText('WALK shocked by -10%.')

  const best = async (advance_ms: number) => {
    await server.post('clock', { advance_ms })
    return (await server.get<{ bids: { p: number; v: number }[] }>('book?instrument=WALK')).bids[0]
  }
  const lowest = await best(1000)
  expect(lowest?.p).toBe(89.95)
  expect(lowest?.v).toBeGreaterThanOrEqual(1000)
  expect((await best(60_000))?.p).toBe(99.99)
})

test("a symbol stays text in a dialog's refusal and notice", async ({ page, open, server }) => {
  const symbol = '<img src=x onerror=alert(1)>'
  await server.post('instruments', { symbol, tick: '1' })
  await open('control')
  await rows(page, 'Markets', symbol).getByText(symbol).click()
  await button(page, 'Shock…').click()
  await submitDialog(page, { Move: '1' })
  await expect(page.getByRole('dialog')).toContainText(`"${symbol}"`)
  await button(page, 'Back').click()
  await button(page, 'Auction…').click()
  await submitDialog(page, {})
  await expect(notice(page)).toContainText(`The intraday auction of ${symbol} ends`)
})

for (const [colorScheme, width] of [
  ['light', 1024],
  ['dark', 1280],
] as const) {
  test(`an auction is legible and fits, ${colorScheme}`, async ({ page, open, server, jxtp }) => {
    await startAuction(server, 'volatility')
    const [demo, bob] = [await jxtp('demo'), await jxtp('bob')]
    await demo.order('bid', 2_500_000, '102')
    await demo.order('market', 10, '0', { price: undefined, mode: 'IOC' })
    await bob.order('ask', -1_000_000, '100')
    await page.emulateMedia({ colorScheme })
    await page.setViewportSize({ width, height: 650 })
    await page.addInitScript(axe.source)
    for (const view of ['market', 'control']) {
      await open(view)
      await expect(page.locator('main')).toContainText('auction 1:30')
      expect(await violations(page), view).toEqual([])
      expect(await tooWide(page), view).toEqual([])
    }
    await button(page, 'Shock…').click()
    expect(await violations(page), 'a dialog').toEqual([])
  })
}
