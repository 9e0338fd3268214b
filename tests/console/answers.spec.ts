// What the page says of an action or a list is so, and is in its user's words.
import { expect } from '@playwright/test'

import {
  button,
  expectRows,
  field,
  fillIn,
  holdCalls,
  notice,
  outcome,
  panel,
  place,
  rows,
  test,
} from './fixtures'

test('what has not loaded is not shown as empty', async ({ page, open }) => {
  const lists = 'positions|orders|trades|tape|findings|messages|rules|sessions|snapshots'
  const release = await holdCalls(page, new RegExp(`api/(${lists})`))
  const panels = {
    market: ['Position', 'Orders', 'Trades'],
    portfolio: ['Positions', 'Orders', 'Trades'],
    control: ['Rules', 'Desk', 'Connections', 'Snapshots'],
    monitor: ['Traffic', 'Findings'],
  }
  for (const [view, names] of Object.entries(panels)) {
    await open(view)
    for (const name of names)
      await expect(panel(page, name).locator('.empty')).toHaveText('Loading…')
    await expect(page.locator('main')).not.toContainText(/Flat|Open 0|0 messages/)
  }
  release()
  await expect(panel(page, 'Findings')).toContainText('No client has made a mistake.')
})

test('the ticket tells what became of its order', async ({ page, open, server, jxtp }) => {
  await server.post('rules', { when: { amount: 7 }, then: { action: 'cancel' } })
  const bob = await jxtp('bob')
  await bob.order('ask', -3, '100')
  await open('market')
  await place(page, { Amount: '7', Price: '99', 'Order id': 'gone' })
  await expect(outcome(page)).toHaveText('Order gone was cancelled by the exchange.')
  await place(page, { Amount: '5', Price: '100', 'Time in force': 'IOC', 'Order id': 'part' })
  await expect(outcome(page)).toHaveText(
    'Order part bought 3 at 100.00; the remaining 2 was dropped.',
  )
  await place(page, { 'Time in force': 'GTC', 'Order id': 'rests' })
  await expect(outcome(page)).toHaveText('Order rests accepted.')
  await bob.order('hit', -1, '100')
  await expect(outcome(page)).toHaveText('Order rests bought 1 at 100.00; the remaining 4 is open.')
  await place(page, { Amount: '7', Price: '90', 'Batch of': '2' })
  await expect(outcome(page)).toHaveText('2 orders accepted; since then 2 cancelled.')
})

test('the ticket follows an order whose reply is lost or late', async ({
  page,
  open,
  server,
  jxtp,
}) => {
  await server.post('rules', {
    when: { account: 'demo', amount: 2, type: 'order' },
    then: { action: 'drop' },
  })
  await server.post('rules', { when: { amount: 3 }, then: { action: 'delay', delay_ms: 600_000 } })
  await open('market')
  await place(page, { Amount: '2', Price: '99' })
  await expect(outcome(page)).toHaveText('Waiting…')
  await (await jxtp('bob')).order('hit', -2, '99')
  await expect(outcome(page)).toHaveText(/^Order \w+ bought 2 at 99.00.$/)

  await place(page, { Amount: '3', 'Time in force': 'FOK' })
  await expect(outcome(page)).toContainText('no answer in 5 seconds')
  await server.call('DELETE', 'rules')
  await expect(field(page, 'Amount')).toHaveAccessibleDescription(/cannot fill/)
  await expect(outcome(page)).toBeEmpty()
})

test('a refusal speaks of what was typed', async ({ page, open }) => {
  await open('market')
  await field(page, '▼ Sell').check()
  await place(page, { Type: 'market', Amount: '5' })
  await expect(field(page, 'Amount')).toHaveAccessibleDescription(/^amount 5 cannot fill/)
  await place(page, { Type: 'limit', Price: '99', 'Show only': '6' })
  await expect(field(page, 'Show only')).toHaveAccessibleDescription(/^“Show only” 6 is more/)
  await place(page, {
    'Show only': '',
    'Time in force': 'GTD',
    'Expires after (seconds)': '0.0001',
  })
  await expect(field(page, 'Expires after (seconds)')).toHaveAccessibleDescription(
    /time is 2024-03-01 09:30:00 UTC \(/,
  )
  await place(page, { Account: 'bob', Secret: 'guess' })
  await expect(field(page, 'Secret')).toHaveAccessibleDescription('the secret is wrong (code 6)')
})

test("the clock takes the header's form of a time", async ({ page, open }) => {
  await open('control')
  const time = field(page, 'Forward to (UTC)')
  for (const [typed, said] of [
    ['2024-03-02 10:00:00 UTC manual', 'Moved to 2024-03-02 10:00:00.'],
    ['11:15', 'Moved to 2024-03-02 11:15:00.'],
    ['2024-03-01', 'the clock only moves forward, and shows 2024-03-02 11:15:00 UTC'],
    ['2024-13-01', 'such as 2024-03-02 11:15:00 UTC'],
  ] as const) {
    await time.fill(typed)
    await time.press('Enter')
    await expect(panel(page, 'Clock')).toContainText(said)
  }
})

test('the desk and the rules say what they hold', async ({ page, open, server, jxtp }) => {
  await server.post('rules', { then: { action: 'hold' } })
  await server.post('rules', { then: { action: 'bust' } })
  const bob = await jxtp('bob')
  await bob.order('stop', 1, '99', { instructions: { stop_price: '98' } })
  await open('control')
  await expectRows(page, 'Rules', [{ When: 'order' }, { When: 'trade' }])
  await expectRows(page, 'Desk', [{ Terms: 'GTC, stop 98.00' }])
  await button(rows(page, 'Desk'), 'Fill').click()
  await expect(field(page.getByRole('dialog'), 'Price')).toHaveAttribute(
    'placeholder',
    "the order's, 99.00",
  )
  await button(page, 'Back').click()

  await expect(panel(page, 'Desk')).toContainText('Waiting 1')
  await Promise.all(Array.from({ length: 1000 }, (_, n) => bob.order(`o${n}`, 1, '1')))
  await expect(panel(page, 'Desk')).toContainText('Waiting 1,000+')
})

test('a reset, a restore and a mass cancel say that they are done', async ({
  page,
  open,
  jxtp,
}) => {
  const demo = await jxtp('demo')
  for (const id of ['a', 'b']) await demo.order(id, 1, '99')
  await open('control')
  const name = field(page, 'Snapshot name')
  await name.fill('..')
  await name.press('Enter')
  await expect(name).toHaveAccessibleDescription(/dots/)
  await name.fill('two')
  await name.press('Enter')

  for (const [view, opener, verb, said] of [
    ['control', 'Reset…', 'Reset', 'Reset the whole market.'],
    ['control', 'Restore…', 'Restore', 'Restored the whole market from two.'],
    ['market', 'Cancel all…', 'Cancel orders', '2 orders of demo cancelled.'],
  ] as const) {
    await open(view)
    await button(page, opener).click()
    await button(page, verb).click()
    await expect(notice(page)).toHaveText(said)
  }
})

test('a change of view loses nothing', async ({ page, open, jxtp }) => {
  const bob = await jxtp('bob')
  await open('control')
  await fillIn(panel(page, 'New rule'), { Action: 'fill', Parts: '25%, 1' })
  await open('decode')
  await page.getByRole('textbox').fill('8=FIX.4.4|half')
  await open('monitor')
  await expect(rows(page, 'Traffic')).toHaveCount(3)
  await button(page, 'Pause').click()

  await open('control')
  await expect(field(page, 'Parts')).toHaveValue('25%, 1')
  await bob.order('meanwhile', 1, '99')
  await open('decode')
  await expect(page.getByRole('textbox')).toHaveValue('8=FIX.4.4|half')
  await open('monitor')
  await expect(panel(page, 'Traffic')).toContainText('Paused, 2 newer')
  await expect(rows(page, 'Traffic')).toHaveCount(3)
})
