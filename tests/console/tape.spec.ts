// The tape, the chart's candles, and places in queues.
import { writeFileSync } from 'node:fs'
import { join } from 'node:path'

import { expect, type Page } from '@playwright/test'

import type { JxtpClient } from './clients'
import { expectRows, field, marketOf, panel, place, rows, test } from './fixtures'

test.use({ serve: { flags: marketOf('phases.toml') } })

/** The account meets its own order, and takes `amount`. */
async function trade(client: JxtpClient, amount: number, price: string, instrument = 'ACME') {
  await client.order(undefined, -amount, price, { instrument })
  await client.order(undefined, amount, price, { instrument })
}

const expectChart = (page: Page, text: string) =>
  expect(panel(page, 'Chart').getByRole('img')).toHaveAccessibleName(new RegExp(` in ${text} `))

test('the tape has a past, goes on, and starts over', async ({ page, open, server, jxtp }) => {
  const bob = await jxtp('bob')
  await trade(bob, 1500, '100')
  await open('market')
  const first = { Time: '09:30:00', Taker: '▲ Buy', Amount: '1,500', Price: '100.00' }
  await expectRows(page, 'Tape', [first])
  await bob.order('other', 1, '101', { instrument: 'WALK' })
  await trade(bob, -2, '99.5')
  await expectRows(page, 'Tape', [{ Taker: '▼ Sell', Amount: '2', Price: '99.50' }, first])
  await expect(rows(page, 'Tape').getByText('99.50')).toHaveClass('sell')

  await server.post('snapshots', { name: 'two' })
  await server.post('reset', { account: 'alice' })
  await trade(bob, 3, '99')
  await expect(rows(page, 'Tape')).toHaveCount(3)
  for (const route of ['snapshots/two/restore', 'reset']) {
    await server.post(route)
    await expect(panel(page, 'Trades')).toContainText('Nothing is on the tape yet.')
    await trade(await jxtp('alice'), 4, '98')
    await expectRows(page, 'Tape', [{ Amount: '4' }])
  }
})

test('the tape outlasts a flood from a recorded book', async ({ page, open, server, folder }) => {
  const count = 20_000
  const prints = Array.from(
    { length: count },
    (_, n) => `${34201 + n / 1000},5,0,${n + 1},1000000,1`,
  )
  const quotes = ['34200,1,1,100,999900,1', '34200,1,2,100,1000100,-1']
  const file = join(folder, 'FAST_2012-06-21_34200000_37800000_message_1.csv')
  writeFileSync(file, [...quotes, ...prints, ''].join('\n'))
  await server.post('instruments', { symbol: 'FAST', tick: '0.01', market: { kind: 'book', file } })
  await open('control')
  await expect(rows(page, 'Markets', 'FAST')).toContainText('book')
  await rows(page, 'Markets', 'FAST').click()
  await page.keyboard.press('1')
  await expect(panel(page, 'Trades')).toContainText('Nothing is on the tape yet.')

  await server.post('clock', { advance_ms: 30_000 })
  await expect(panel(page, 'Trades')).toContainText('Sampling')
  await expect(rows(page, 'Tape').first()).toContainText('20,000')
  await expect(rows(page, 'Tape').nth(1)).toContainText('19,999')
  await expect(panel(page, 'Trades')).not.toContainText('Sampling')
  await expect(field(page, 'Tape').and(page.locator('table'))).toHaveAttribute(
    'aria-rowcount',
    '501',
  )
  await expectChart(page, '\\d+ periods, 20')
})

test('the chart has candles from before it opened', async ({ page, open, server, jxtp }) => {
  const bob = await jxtp('bob')
  for (const price of ['100', '101', '99', '102']) {
    await trade(bob, 1, price)
    await server.post('clock', { advance_ms: 30_000 })
  }
  await open('market')
  await expectChart(page, '4 periods, 4')
  await field(page, 'Interval').selectOption('1 min')
  await expectChart(page, '2 periods, 2')
  await trade(bob, 1, '103')
  await expectChart(page, '3 periods, 3')
  await page.reload()
  await expect(field(page, 'Interval')).toHaveValue('1 min')
  await expectChart(page, '3 periods, 3')
  await server.post('reset')
  await expectChart(page, '0 periods, 0')
})

test('the chart follows a walk that nobody trades', async ({ page, open, server }) => {
  await open('market')
  await rows(page, 'Instruments', 'WALK').click()
  await field(page, 'Interval').selectOption('5 s')
  await expectChart(page, '1 period, 0')
  await server.post('clock', { advance_ms: 5000 })
  await expect(page.getByRole('timer')).toContainText('09:30:05')
  await server.post('shock', { instrument: 'WALK', move: '1' })
  await expectChart(page, '2 periods, 0')
  await field(page, 'Interval').selectOption('Line')
  await expectChart(page, '2 periods, 0')
})

test("an order's place in its queue is kept fresh", async ({ page, open, jxtp }) => {
  const alice = await jxtp('alice')
  await alice.order('first', 3000, '99')
  await open('market')
  await place(page, { Amount: '50', Price: '99' })
  await expectRows(page, 'Orders', [{ Ahead: '3,000' }])
  await (await jxtp('bob')).order('hit', -1000, '99')
  await expectRows(page, 'Orders', [{ Ahead: '2,000' }])
  await alice.ask({ type: 'cancel', order: 'first' })
  await expectRows(page, 'Orders', [{ Ahead: '0' }])
})

test('only the orders in view are asked about', async ({ page, open, jxtp }) => {
  const demo = await jxtp('demo')
  await Promise.all(Array.from({ length: 90 }, (_, n) => demo.order(`o${n}`, 100, '1')))
  const asked = new Set<string | null>()
  page.on('request', (request) => asked.add(new URL(request.url()).searchParams.get('order')))
  await open('market')
  await expect(rows(page, 'Orders', 'o89')).toContainText('8,900')
  await rows(page, 'Orders', 'o12').scrollIntoViewIfNeeded()
  await expect(rows(page, 'Orders', 'o12')).toContainText('1,200')
  expect(asked.size).toBeLessThan(20)
})
