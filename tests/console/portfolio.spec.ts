// Positions, orders and trades, on the page and in a spreadsheet.
import { expect } from '@playwright/test'

import { button, expectRows, exported, field, fillIn, panel, rows, test } from './fixtures'

test("another client's FIX fill changes the portfolio", async ({
  page,
  open,
  server,
  fix,
  jxtp,
}) => {
  await (await jxtp('bob')).order('offer', -1000, '100')
  await open('portfolio')
  await expectRows(page, 'Positions', [{ Account: 'bob', Side: 'Flat', 'Open to sell': '1,000' }])

  const alice = await fix('alice')
  alice.send('D', '11=lift|55=ACME|54=1|38=300|40=2|44=100|60=$NOW')
  await expectRows(page, 'Positions', [
    { Account: 'alice', Side: '▲ Long', Amount: '300', 'Average cost': '100.00' },
    { Account: 'bob', Side: '▼ Short', Amount: '300', 'Open to sell': '700' },
  ])

  await server.call('PUT', 'book?instrument=ACME', { bids: [{ p: '99.01', v: 500 }] })
  alice.send('D', '11=trim|55=ACME|54=2|38=99|40=1|60=$NOW')
  await field(page, 'Account').selectOption('alice')
  await expectRows(page, 'Positions', [
    { Amount: '201', Realized: '-98.01', Unrealized: '-99.495' },
  ])
  await expect(field(page, 'Profit by currency')).toHaveText(
    'USD realized -98.01 unrealized -99.495',
  )
  await expectRows(page, 'Trades', [
    { Order: 'trim', Side: '▼ Sell', Amount: '99', Price: '99.01' },
    { Order: 'lift', Side: '▲ Buy', Amount: '300', Price: '100.00' },
  ])
})

test("another account's order is cancelled with its secret", async ({ page, open, jxtp }) => {
  const bob = await jxtp('bob')
  // Past 2^53, where a double would name another order.
  bob.socket.write('{"type":"order","id":9007199254740993,"instrument":"ACME","amount":1,')
  bob.socket.write(`"price":"1","mode":"GTC","time":${Date.now()},"seq":1}`)
  await open('portfolio')
  await button(rows(page, 'Orders', '9007199254740993'), 'Cancel').click()
  await fillIn(page.getByRole('dialog'), { Secret: "bob's secret" })
  await button(page, 'Cancel order').click()
  await expectRows(page, 'Orders', [{ Order: '9007199254740993', Status: 'Cancelled' }])
})

test('exported cells cannot run as formulas', async ({ page, open, jxtp }) => {
  const bob = await jxtp('bob')
  const formulas = ['=1+1', '+1+1', '-1+1', '@SUM(A1)', '\t=1', ' =1', '＝1', '-1\n=1']
  for (const id of [...formulas, '注文,"1"']) await bob.order(id, -2, '100')
  await (await jxtp('alice')).order('=2+2', 1, '100')
  await open('portfolio')

  const [header, ...orders] = await exported(page, 'Orders')
  expect(header).toMatch(/^\uFEFF"account","order","instrument","side","amount",/)
  expect(orders.map((line) => line.split(',"ACME"')[0])).toEqual([
    ...formulas.map((id) => `"bob","'${id}"`),
    '"bob","注文,""1"""',
    `"alice","'=2+2"`,
  ])
  expect(orders[0]).toContain('"ACME","sell","-2","-1","-1","100","GTC"')
  expect((await exported(page, 'Trades')).join('\n')).toContain(`"alice","'=2+2","ACME","buy","1"`)
  expect(await exported(page, 'Positions')).toContain(
    '"bob","ACME","-1","100","0","0","USD","100","-100"',
  )
})

test('a long history shows its end, and exports whole', async ({ page, open, jxtp }) => {
  const bob = await jxtp('bob')
  const count = 6000
  const sell = (n: number) => ({ type: 'order', id: `o${n}`, instrument: 'ACME', amount: -1 })
  const lines = Array.from({ length: count }, (_, n) =>
    JSON.stringify({ ...sell(n + 1), price: '9', mode: 'GTC', time: Date.now(), seq: n + 1 }),
  )
  bob.socket.write(lines.join('\n'))
  await bob.until(new RegExp(`"for":${count},`))

  await open('portfolio')
  await expect(rows(page, 'Orders').first()).toContainText(`o${count}`)
  await expect(panel(page, 'Orders')).toContainText(/Open [\d,]+\+/)
  await expect(rows(page, 'Positions')).toContainText('≥')
  expect(await exported(page, 'Orders')).toHaveLength(1 + count)

  await open('control')
  await field(page, 'Open').check()
  await expect(panel(page, 'Desk')).toContainText('Some are left out')
})

test("a client's belief is compared with the record", async ({ page, open, jxtp }) => {
  await (await jxtp('bob')).order('<b>', -1000, '100')
  await open('portfolio')
  await button(page, 'Reconcile…').click()
  const dialog = page.getByRole('dialog')
  await field(dialog, 'Account').selectOption('bob')
  await fillIn(dialog, {
    'The client believes': '{"positions":{"ACME":9007199254740993},"orders":{}}',
  })
  await button(dialog, 'Compare').click()
  await expect(dialog.getByRole('listitem')).toHaveText([
    'the position in ACME is 9007199254740993 for the client, and 0 at the exchange',
    'order <b> is not reported for the client, and open at the exchange',
  ])

  await fillIn(dialog, { 'The client believes': '{"orders":{"<b>":{"open":true,"filled":0}}}' })
  await button(dialog, 'Compare').click()
  await expect(page.getByText('The client agrees with the exchange.')).toBeVisible()
})
