// The ticket, the ladder and the orders beside them.
import { expect } from '@playwright/test'

import { button, expectRows, field, fillIn, outcome, panel, place, rows, test } from './fixtures'

test('an order is placed, amended and cancelled', async ({ page, open, server }) => {
  await open('market')
  await place(page, { Amount: '1,500', Price: '99.5', 'Order id': 'first' })
  await expect(outcome(page)).toHaveText('Order first accepted.')
  await expectRows(page, 'Orders', [
    { Order: 'first', Side: '▲ Buy', Amount: '1,500', Price: '99.50', Status: 'Open' },
  ])
  await expect(button(page, 'Bid 99.50 size 1,500 own 1,500')).toBeVisible()

  await button(rows(page, 'Orders'), 'Amend').click()
  await fillIn(page.getByRole('dialog'), { Price: '99.75', 'Total amount': '700' })
  await page.keyboard.press('Enter')
  await expectRows(page, 'Orders', [{ Amount: '700', Price: '99.75' }])

  await button(rows(page, 'Orders'), 'Cancel').click()
  await expectRows(page, 'Orders', [])
  expect(await server.get('orders')).toMatchObject([
    { order: 'first', amount: 700, price: '99.75', status: 'CANCELLED', reason: 'requested' },
  ])
})

test('a level fills in the ticket, and its fill shows everywhere', async ({ page, open, jxtp }) => {
  await (await jxtp('alice')).order('bid', 40, '99.10')
  await open('market')
  await button(page, 'Bid 99.10 size 40').click()
  await expect(field(page, 'Price')).toHaveValue('99.10')
  await button(page, 'Sell 40 ACME at 99.10').click()

  await expectRows(page, 'Tape', [{ Taker: '▼ Sell', Amount: '40', Price: '99.10' }])
  await field(page, 'Clients').check()
  await expectRows(page, "Clients' trades", [{ Amount: '40', Price: '99.10' }, { Amount: '40' }])
  await expect(panel(page, 'Position')).toContainText('▼ Short 40')
  await expect(panel(page, 'Chart').getByRole('img')).toHaveAccessibleName(/with 1 own fill$/)
})

test('a refusal stands beside its field', async ({ page, open, server }) => {
  await open('market')
  const expectReason = async (name: string, reason: RegExp) => {
    await expect(field(page, name)).toHaveAccessibleDescription(reason)
    await expect(field(page, name)).toBeFocused()
  }
  await place(page, { Amount: '1', Price: '99.001' })
  await expectReason('Price', /price 99.001 is not a multiple of ACME's tick 0.01/)
  await place(page, { Amount: '1,5', Price: '99' })
  await expectReason('Amount', /amount "1,5"/)
  await place(page, { Amount: '-1' })
  await expectReason('Amount', /without a sign/)
  await place(page, { Amount: '1', Price: '', 'Time in force': 'IOC' })
  await expectReason('Price', /price is missing/)
  await place(page, { Type: 'market' })
  await expectReason('Amount', /ACME has no asks/)
  expect(await server.get('orders?status=open')).toEqual([])
})

test('prices and amounts keep every digit', async ({ page, open, server }) => {
  await open('market')
  await rows(page, 'Instruments', 'BTC/EUR').click()
  await place(page, {
    Amount: '0.00000001',
    Price: '9999999.99999997',
    'Batch of': '3',
    'Price step': '0.00000001',
  })
  await expect(outcome(page)).toHaveText('3 orders accepted.')
  const prices = ['9999999.99999999', '9999999.99999998', '9999999.99999997']
  await expectRows(
    page,
    'Orders',
    prices.map((Price) => ({ Price, Amount: '0.00000001' })),
  )
  expect((await server.get('orders')).map(({ price }) => price).reverse()).toEqual(prices)
  await expect(
    page.getByRole('button', { name: /^Bid 9999999.99999999 size 0.00000001/ }),
  ).toBeVisible()
})

test('every instruction reaches the exchange', async ({ page, open, server, jxtp }) => {
  await (await jxtp('alice')).order('ask', -5, '101')
  await open('market')
  await field(page, 'Post only').check()
  await place(page, { Amount: '100', Price: '101', 'Show only': '10', 'Order id': 'iceberg' })
  await expect(field(page, 'Post only')).toHaveAccessibleDescription(/code 19/)
  await place(page, { Price: '99', 'Time in force': 'GTD', 'Expires after (seconds)': '90' })
  await expect(outcome(page)).toHaveText('Order iceberg accepted.')
  await place(page, {
    Type: 'stop',
    'Time in force': 'GTC',
    'Stop price': '105',
    'Order id': 'stop',
  })
  await place(page, { Type: 'stop_limit', Price: '106', 'Show only': '', 'Order id': 'limit' })
  await place(page, { Type: 'market', 'Minimum fill': '6', 'Order id': 'least' })
  await expect(panel(page, 'Ticket').getByRole('alert')).toContainText('code 11')
  await place(page, { 'Minimum fill': '5' })
  await expect(outcome(page)).toHaveText(
    'Order least bought 5 at 101.00; the remaining 95 was dropped.',
  )

  await button(rows(page, 'Orders', /^stop/), 'Amend').click()
  await fillIn(page.getByRole('dialog'), { 'Stop price': '104' })
  await page.keyboard.press('Enter')
  await expectRows(page, 'Orders', [
    { Order: 'limit', Price: '106.00', Terms: 'GTC, stop 105.00', Status: 'Untriggered' },
    { Order: 'stop', Price: 'Market', Terms: 'GTC, stop 104.00', Status: 'Untriggered' },
    { Order: 'iceberg', Terms: 'GTD 2024-03-01 09:31:30, shows 10, post only' },
  ])

  await button(page, 'Cancel all…').click()
  await button(page, 'Cancel orders').click()
  await expectRows(page, 'Orders', [])
  expect(await server.get('orders?status=open')).toEqual([])
})

test("an account's secret is asked for until it is right", async ({ page, open, server }) => {
  await open('market')
  await place(page, { Account: 'alice', Amount: '1', Price: '99', Secret: 'guess' })
  await expect(field(page, 'Secret')).toHaveAccessibleDescription(/code 6/)
  await place(page, { Secret: "alice's secret" })
  await expect(outcome(page)).toContainText('accepted')
  await expect(field(page, 'Secret')).toBeHidden()
  expect(await server.get('orders')).toMatchObject([{ account: 'alice' }])
})

test('an order is placed and cancelled by keyboard alone', async ({ page, open, server }) => {
  await open('portfolio')
  await page.keyboard.press('1')
  await expect(panel(page, 'Depth')).toContainText('No bids')
  await page.keyboard.press('s')
  await page.keyboard.type('3')
  await page.keyboard.press('Tab')
  await page.keyboard.type('101\n')
  await expectRows(page, 'Orders', [{ Side: '▼ Sell', Amount: '3' }])

  const cancel = button(rows(page, 'Orders'), 'Cancel')
  const hasFocus = () => cancel.evaluate((element) => element === document.activeElement)
  for (let stops = 0; stops < 20 && !(await hasFocus()); stops++) await page.keyboard.press('Tab')
  await page.keyboard.press('Enter')
  await expectRows(page, 'Orders', [])
  expect(await server.get('orders')).toMatchObject([{ amount: -3, status: 'CANCELLED' }])
})
