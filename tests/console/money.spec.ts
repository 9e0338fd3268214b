// Balances, margin, the ledger, and what the ticket says that an order would cost.
import { expect, type Page } from '@playwright/test'
import axe from 'axe-core'

import {
  button,
  expectRows,
  exported,
  field,
  fillIn,
  marketOf,
  outcome,
  panel,
  place,
  rows,
  sendButton,
  submitDialog,
  notice,
  test,
} from './fixtures'
import { tooWide, violations } from './looks'
import type { Server } from './server'

test.use({ serve: { flags: marketOf('money.toml') } })

const future = { instrument: 'FUT' }

const quote = (server: Server, symbol: string, bid: string, ask: string) =>
  server.call('PUT', `book?instrument=${symbol}`, {
    bids: [{ p: bid, v: 100 }],
    asks: [{ p: ask, v: 100 }],
  })

const expectCost = (page: Page, ...sums: string[]) =>
  expect(field(page, 'Cost').locator('dd')).toHaveText(sums)

test('only a funded account has balances and a ledger', async ({ page, open }) => {
  await open('portfolio')
  await field(page, 'Account').selectOption('demo-funded')
  await expectRows(page, 'Balances', [{ Currency: 'USD', Cash: '100,000.00' }])
  await expectRows(page, 'Ledger', [{ Kind: 'opening', Amount: '+100,000.00' }])
  await expect(page.getByRole('meter')).toBeHidden()
  for (const account of ['bob', '']) {
    await field(page, 'Account').selectOption(account)
    await expect(page.getByRole('heading', { level: 2 })).toHaveText([
      'Positions',
      'Orders',
      'Trades',
    ])
  }
})

test('a trade shows its fee and moves the cash', async ({ page, open, server, jxtp }) => {
  await quote(server, 'ACME', '99', '101')
  await open('portfolio')
  await field(page, 'Account').selectOption('demo-funded')
  await expect(rows(page, 'Ledger')).toHaveCount(1)
  const client = await jxtp('demo-funded')
  await client.order('lift', 30, '101')
  await client.order('rest', 1, '50')

  await expectRows(page, 'Trades', [{ Fee: '3.03', Liquidity: 'taker' }])
  await expectRows(page, 'Positions', [{ Value: '3,000.00' }])
  await expectRows(page, 'Balances', [
    {
      Cash: '96,966.97',
      Reserved: '51.00',
      Available: '96,915.97',
      Equity: '99,966.97',
      Fees: '3.03',
    },
  ])
  await expectRows(page, 'Ledger', [
    { Kind: 'fee', Trade: 'ACME #1', Amount: '-3.03' },
    { Kind: 'trade', Trade: 'ACME #1', Amount: '-3,030.00' },
    { Kind: 'opening', Trade: '' },
  ])
  expect((await exported(page, 'Trades'))[1]).toMatch(/,"3.03","taker"$/)
  expect((await exported(page, 'Positions'))[1]).toMatch(/,"USD","100","3000"$/)
  const ledger = await exported(page, 'Ledger')
  expect(ledger).toHaveLength(4)
  expect(ledger[3]).toContain('"demo-funded","fee","USD","-3.03","ACME","1"')

  await server.post('reset')
  await expectRows(page, 'Balances', [{ Cash: '100,000.00' }])
  await expectRows(page, 'Ledger', [{ Kind: 'opening' }])
})

test('cash is paid in and out exactly', async ({ page, open }) => {
  await open('portfolio')
  await field(page, 'Account').selectOption('demo-funded')
  await button(page, 'Transfer…').click()
  // Past 2^53, where a double would lose the cent.
  await submitDialog(page, { Amount: '9,007,199,254,740,993.01' })
  await expect(notice(page)).toHaveText('9,007,199,254,740,993.01 USD paid into demo-funded.')
  await expectRows(page, 'Balances', [{ Cash: '9,007,199,254,840,993.01' }])

  await button(page, 'Transfer…').click()
  const refusal = page.getByRole('dialog').getByRole('alert')
  await submitDialog(page, { Direction: 'out', Amount: '-5' })
  await expect(refusal).toContainText('without a sign')
  await fillIn(page.getByRole('dialog'), { Amount: '9007199254840993.02' })
  await page.keyboard.press('Enter')
  await expect(refusal).toContainText('9007199254840993.01 USD is available')
  await fillIn(page.getByRole('dialog'), { Amount: '9007199254840993' })
  await page.keyboard.press('Enter')
  await expectRows(page, 'Balances', [{ Cash: '0.01' }])
  await expectRows(page, 'Ledger', [
    { Amount: '-9,007,199,254,840,993.00' },
    { Kind: 'transfer' },
    {},
  ])
})

test('margin follows the price, into a call and out', async ({ page, open, server, jxtp }) => {
  await quote(server, 'FUT', '4999', '5001')
  await (await jxtp('demo-funded')).order('long', 2, '5001', future)
  await open('portfolio')
  await field(page, 'Account').selectOption('demo-funded')
  await expectRows(page, 'Positions', [{ Value: '500,000.00', Unrealized: '-100.00' }])
  await expectRows(page, 'Balances', [{ Margin: '50,000.00', Equity: '99,895.50' }])
  const meter = page.getByRole('meter', { name: 'USD margin in use' })
  await expect(meter).toHaveAttribute('aria-valuenow', '50')

  await quote(server, 'FUT', '4599', '4601')
  await expect(meter).toHaveAttribute('aria-valuenow', '77')
  const call = panel(page, 'Balances').getByRole('alert')
  await expect(call).toBeHidden()
  await quote(server, 'FUT', '3899', '3901')
  await expect(call).toHaveText('Margin call')
  await expect(meter).toHaveAttribute('aria-valuetext', 'no equity is left')
  await server.post('transfers', { account: 'demo-funded', currency: 'USD', amount: '50000' })
  await expect(call).toBeHidden()
})

test('the ticket prices what is paid in full', async ({ page, open, server }) => {
  const asks = [
    { p: '100', v: 10 },
    { p: '101', v: 10 },
  ]
  await server.call('PUT', 'book?instrument=ACME', { asks })
  await open('market')
  const ticket = panel(page, 'Ticket')
  await expectCost(page, '– USD', '– USD', '– USD', '100,000.00 USD')
  await fillIn(ticket, { Amount: '3', Price: '0.1' })
  await expectCost(page, '0.30 USD', '1.00 USD', '1.30 USD', '100,000.00 USD')
  await fillIn(ticket, { 'Batch of': '2', 'Price step': '0.1' })
  await expectCost(page, '0.90 USD', '2.00 USD', '2.90 USD', '100,000.00 USD')

  await fillIn(ticket, { 'Batch of': '1', Type: 'market', Amount: '25' })
  await expectCost(page, '≥ 2,010.00 USD', '≥ 2.01 USD', '≥ 2,012.01 USD', '100,000.00 USD')
  await fillIn(ticket, { Amount: '15' })
  await expectCost(page, '≈ 1,505.00 USD', '≈ 1.505 USD', '≈ 1,506.505 USD', '100,000.00 USD')
  await sendButton(page).click()
  await expect(outcome(page)).toContainText('bought 15')
  await expect(field(page, 'Cost')).toContainText('98,493.495 USD')

  await field(ticket, '▼ Sell').check()
  await fillIn(ticket, { Type: 'limit', Amount: '16', Price: '200' })
  await expectCost(page, '3,200.00 USD', '3.20 USD', '16 ACME', '15 ACME')
  await expect(field(page, 'Cost')).toContainText('Has only')

  // Unfunded, and with fees of its own.
  await field(ticket, 'Account').selectOption('bob')
  await expectCost(page, '3,200.00 USD', '2.24 USD')
})

test('the ticket needs margin for what does not reduce', async ({ page, open, server, jxtp }) => {
  await quote(server, 'FUT', '4999', '5001')
  const client = await jxtp('demo-funded')
  await client.order('long', 2, '5001', future)
  await client.order('offer', -1, '6000', future)
  await open('market')
  await rows(page, 'Instruments', 'FUT').click()
  const ticket = panel(page, 'Ticket')
  await field(ticket, '▼ Sell').check()
  await fillIn(ticket, { Amount: '1', Price: '5000' })
  await expectCost(page, '250,000.00 USD', '2.25 USD', '0.00 USD', '49,893.25 USD')
  await expect(field(page, 'Cost')).not.toContainText('Has only')

  await place(page, { Amount: '3' })
  await expectCost(page, '750,000.00 USD', '6.75 USD', '50,006.75 USD', '49,893.25 USD')
  await expect(field(page, 'Cost')).toContainText('Has only')
  await expect(ticket.getByRole('alert')).toHaveText(
    'the order needs 50006.75 USD, and 49893.25 USD is available (code 20)',
  )
})

test("the ticket converts into the account's currency", async ({ page, open, server }) => {
  await quote(server, 'EURUSD', '1.2499', '1.2501')
  await open('market')
  await fillIn(panel(page, 'Ticket'), { Account: 'alice', Amount: '100', Price: '100' })
  await expectCost(page, '10,000.00 USD', '10.00 USD', '8,008.00 EUR', '28,000.00 EUR')
})

test('rules and the composer know the new messages', async ({ page, open }) => {
  await open('control')
  for (const type of ['balance', 'margin_call']) {
    await expect(page.locator(`[name="when.type"] option[value=${type}]`)).toBeAttached()
  }
  await open('composer')
  for (const [template, answer] of [
    ['Balances', '"available":"100000"'],
    ['Ledger', '"kind":"opening"'],
  ] as const) {
    await button(page, template).click()
    await button(page, 'Send').click()
    await expect(page.getByRole('log')).toContainText(answer)
  }
})

for (const [colorScheme, width, height] of [
  ['dark', 1024, 650],
  ['light', 1280, 720],
  ['light', 1920, 1080],
] as const) {
  test(`money is legible and fits at ${width} pixels`, async ({ page, open, server, jxtp }) => {
    await quote(server, 'EURUSD', '1.0851', '1.0853')
    await quote(server, 'FUT', '4999', '5001')
    await (await jxtp('alice')).order('long', 1, '5001', future)
    await quote(server, 'FUT', '4499', '4501')
    await page.emulateMedia({ colorScheme })
    await page.setViewportSize({ width, height })
    await page.addInitScript(axe.source)

    await open('market')
    await fillIn(panel(page, 'Ticket'), { Account: 'alice', Amount: '1000', Price: '123.45' })
    await expect(field(page, 'Cost')).toContainText('Has only')
    await expect(sendButton(page)).toBeInViewport({ ratio: 1 })
    expect([await violations(page), await tooWide(page)]).toEqual([[], []])

    await open('portfolio')
    await field(page, 'Account').selectOption('alice')
    await expect(panel(page, 'Balances')).toContainText('Margin call')
    await expectRows(page, 'Balances', [{ Currency: 'EUR' }, { Currency: 'USD' }])
    await expect(rows(page, 'Ledger')).not.toHaveCount(0)
    expect([await violations(page), await tooWide(page)]).toEqual([[], []])
  })
}
