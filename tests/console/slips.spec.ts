// A slip of the hand never trades: commas, far prices, double clicks and held keys.
import { expect, type Locator, type Page } from '@playwright/test'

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
  sendButton,
  test,
} from './fixtures'

/** The second click comes once the first has had its effect, as it does on a quick server. */
async function doubleClick(page: Page, target: Locator, between: () => Promise<unknown>) {
  await target.hover()
  for (const clickCount of [1, 2]) {
    await page.mouse.down({ clickCount })
    await page.mouse.up({ clickCount })
    if (clickCount === 1) await between()
  }
}

test('a comma that may be a decimal mark is refused in every form', async ({
  page,
  open,
  server,
}) => {
  const doubt = /"109,500" has a comma that could be a decimal mark; write 109.500 or 109500/
  await open('market')
  await place(page, { Amount: '1,000', Price: '109,500' })
  await expect(field(page, 'Price')).toHaveAccessibleDescription(doubt)
  await place(page, { Type: 'stop', 'Stop price': '109,500' })
  await expect(field(page, 'Stop price')).toHaveAccessibleDescription(doubt)
  await fillIn(panel(page, 'Ticket'), { Type: 'limit', Price: '1,109.5' })
  await button(page, 'Buy 1,000 ACME at 1109.5').click()

  await button(rows(page, 'Orders'), 'Amend').click()
  await fillIn(page.getByRole('dialog'), { Price: '109,500' })
  await page.keyboard.press('Enter')
  await expect(field(page.getByRole('dialog'), 'Price')).toHaveAccessibleDescription(doubt)
  await button(page, 'Back').click()
  await rows(page, 'Instruments', 'BTC/EUR').click()
  await place(page, { Amount: '109,500', Price: '1' })
  await expect(field(page, 'Amount')).toHaveAccessibleDescription(doubt)
  expect(await server.get('orders')).toMatchObject([{ amount: 1000, price: '1109.5' }])

  await open('control')
  const form = panel(page, 'New rule')
  await fillIn(form, { Action: 'fill', Parts: '2,500', 'Delay (ms)': '1,000', 'At most': '1,000' })
  await button(form, 'Add rule').click()
  await expect(field(form, 'Parts')).toHaveAccessibleDescription(/several parts or one/)
  await fillIn(form, { Parts: '2,500, 25%', 'Amount from': '10,000', Price: '109,500' })
  await button(form, 'Add rule').click()
  await expect(field(form, 'Price')).toHaveAccessibleDescription(doubt)
  await fillIn(form, { Price: '' })
  await button(form, 'Add rule').click()
  await expectRows(page, 'Rules', [
    {
      When: 'order, amount from 10000',
      Then: 'fill, parts [2500, 25%], delay_ms 1000',
      Hits: '0 of 1,000',
    },
  ])
})

test('a limit far through the market asks first', async ({ page, open, server, jxtp }) => {
  await (await jxtp('bob')).order('ask', -5, '100')
  await open('market')
  await expect(button(page, 'Ask 100.00 size 5')).toBeVisible()
  await place(page, { Amount: '1', Price: '1000' })
  await expect(page.getByRole('dialog')).toContainText('900.0% above the best ask, 100.00')
  await page.keyboard.press('Enter')
  await place(page, { Price: '99', 'Order id': 'near' })

  await button(rows(page, 'Orders', 'near'), 'Amend').click()
  await fillIn(page.getByRole('dialog'), { Price: '990' })
  await page.keyboard.press('Enter')
  await expect(button(page, 'Buy anyway')).toBeVisible()
  expect(await server.get('trades')).toEqual([])
  await button(page, 'Buy anyway').click()
  await expect(notice(page)).toHaveText('Order near amended.')
  expect(await server.get('orders?account=demo')).toMatchObject([{ price: '990', filled: 1 }])
})

test('a double click spares the row that slides under it', async ({ page, open, server, jxtp }) => {
  const [demo, bob] = [await jxtp('demo'), await jxtp('bob')]
  for (const id of ['a', 'b']) await demo.order(id, 1, '99')
  for (const action of ['hold', 'drop']) {
    await server.post('rules', {
      when: { account: 'bob', amount: action === 'hold' ? 1 : 9 },
      then: { action },
    })
  }
  for (const id of ['a', 'b', 'c']) await bob.order(id, 1, '98')

  for (const [view, table, verb, left] of [
    ['market', 'Orders', 'Cancel', 1],
    ['control', 'Desk', 'Release', 2],
    ['control', 'Rules', 'Remove', 1],
    ['control', 'Connections', 'Disconnect', 2],
  ] as const) {
    await open(view)
    await expect(rows(page, table)).toHaveCount(left + 1)
    await doubleClick(page, button(rows(page, table).first(), verb), () =>
      expect(rows(page, table)).toHaveCount(left),
    )
  }
  await doubleClick(page, button(rows(page, 'Markets', 'ACME'), 'Halt'), () =>
    expect(button(page, 'Resume')).toBeEnabled(),
  )
  await button(page, '+1 hour').dblclick()
  await expect(panel(page, 'Clock').getByRole('status')).toHaveText('Moved to 2024-03-01 10:30:00.')

  expect(await server.get('orders?status=open')).toHaveLength(4)
  expect(await server.get('orders?held=true&status=open')).toHaveLength(2)
  expect(await server.get('rules')).toHaveLength(1)
  expect(await server.get('sessions')).toHaveLength(2)
  expect(await server.get('instruments')).toMatchObject([{ halted: true }, { halted: false }])
})

test('a double click or a held Enter sends a form once', async ({ page, open, server }) => {
  await open('market')
  await fillIn(panel(page, 'Ticket'), { Amount: '1', Price: '99' })
  await doubleClick(page, sendButton(page), () => expect(outcome(page)).toContainText('accepted'))
  await field(page, 'Amount').fill('2')
  await page.keyboard.down('Enter')
  await expectRows(page, 'Orders', [{ Amount: '2' }, { Amount: '1' }])
  await expect(sendButton(page)).toBeEnabled()
  for (let repeats = 0; repeats < 5; repeats++) await page.keyboard.down('Enter')
  await page.keyboard.up('Enter')
  await place(page, { Amount: '3' })
  await expectRows(page, 'Orders', [{ Amount: '3' }, { Amount: '2' }, { Amount: '1' }])
  expect(await server.get('orders')).toHaveLength(3)
})

test('a form shows that it waits for a slow server, and takes nothing more', async ({
  page,
  open,
  server,
  jxtp,
}) => {
  await server.post('rules', { when: { account: 'bob' }, then: { action: 'hold' } })
  await (await jxtp('bob')).order('held', 10, '99')
  await open('control')
  await button(rows(page, 'Desk'), 'Fill').dblclick()
  await fillIn(page.getByRole('dialog'), { Amount: '1' })

  for (const [form, verb, route, done] of [
    [page.getByRole('dialog'), 'Fill', /api\/desk/, 'Order held partly filled.'],
    [panel(page, 'New rule'), 'Add rule', /api\/rules$/, 'Rule 2 added.'],
  ] as const) {
    const release = await holdCalls(page, route)
    await button(form, verb).dblclick()
    await expect(form.getByRole('status')).toHaveText('Waiting…')
    await expect(button(form, verb)).toBeDisabled()
    await button(form, verb).click({ force: true })
    await page.keyboard.press('Enter')
    release()
    await expect(page.getByText(done)).toBeVisible()
  }
  expect(await server.get('trades')).toHaveLength(1)
  expect(await server.get('rules')).toHaveLength(2)
})

test('a market order leaves the time in force, and a preset the account', async ({
  page,
  open,
}) => {
  await open('market')
  await fillIn(panel(page, 'Ticket'), { Type: 'market' })
  await expect(field(page, 'Time in force')).toHaveValue('IOC')
  await place(page, { Type: 'limit', Amount: '1', Price: '99' })
  await expectRows(page, 'Orders', [{ Terms: 'GTC' }])

  await open('control')
  await fillIn(panel(page, 'New rule'), { Account: 'bob', Side: 'sell' })
  await button(page, 'Hold every order').click()
  await button(page, 'Add rule').click()
  await expectRows(page, 'Rules', [{ When: 'order, account bob' }])
})

test('an amendment sends only what was changed', async ({ page, open, server, jxtp }) => {
  const other = await jxtp('demo')
  await other.order('shared', 10, '99')
  await open('market')
  await button(rows(page, 'Orders'), 'Amend').click()
  const dialog = page.getByRole('dialog')
  await other.ask({ type: 'amend', order: 'shared', amount: 4 })

  await button(dialog, 'Amend').click()
  await expect(dialog.getByRole('status')).toHaveText('nothing has been changed')
  await fillIn(dialog, { Price: '' })
  await button(dialog, 'Amend').click()
  await expect(field(dialog, 'Price')).toHaveAccessibleDescription('price is missing')
  await fillIn(dialog, { Price: '98' })
  await button(dialog, 'Amend').click()
  await expect(dialog).toBeHidden()
  expect(await server.get('orders')).toMatchObject([{ amount: 4, price: '98' }])
})
