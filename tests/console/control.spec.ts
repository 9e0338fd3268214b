// Rules, the desk, the clock, halts, snapshots and connections.
import { once } from 'node:events'

import { expect } from '@playwright/test'

import { button, expectRows, field, fillIn, panel, rows, test } from './fixtures'

test('a rule is added, and seen to fire', async ({ page, open, jxtp }) => {
  await open('control')
  const form = panel(page, 'New rule')
  await fillIn(form, { Account: 'bob', 'Amount from': '10', Reason: 'Lunch', Probability: '2' })
  await button(form, 'Add rule').click()
  await expect(field(form, 'Probability')).toHaveAccessibleDescription(/a decimal from 0 to 1/)
  await fillIn(form, { Probability: '', 'At most': '2' })
  await button(form, 'Add rule').click()
  const When = 'order, cancel or amend, account bob, amount from 10'
  await expectRows(page, 'Rules', [{ When, Then: 'reject, reason Lunch', Hits: '0 of 2' }])

  const bob = await jxtp('bob')
  expect(await bob.order('small', 9, '99')).toMatchObject({ value: 'ACCEPTED' })
  expect(await bob.order('large', 10, '99')).toMatchObject({ value: 'REJECTED', reason: 'Lunch' })
  await expectRows(page, 'Rules', [{ Hits: '1 of 2' }])
  await button(page, 'Remove').click()
  await expectRows(page, 'Rules', [])

  await open('monitor')
  await expect(rows(page, 'Traffic', 'rule: reject').first()).toContainText('large')
})

test('the server takes every preset', async ({ page, open, server }) => {
  await open('control')
  const presets = await field(page, 'Presets').getByRole('button').all()
  expect(presets.length).toBeGreaterThan(5)
  for (const [place, preset] of presets.entries()) {
    await preset.click()
    await button(page, 'Add rule').click()
    await expect(panel(page, 'New rule').getByRole('status')).toHaveText(`Rule ${place + 1} added.`)
  }
  expect(await server.get('rules')).toContainEqual(
    expect.objectContaining({ then: { action: 'delay', delay_ms: { min: 200, max: 800 } } }),
  )
  await button(page, 'Remove all…').click()
  await button(page, 'Remove all').click()
  await expectRows(page, 'Rules', [])
})

test('the form offers an action that only the server knows', async ({ page, open }) => {
  const choices = ['low', 'high'].map((value) => ({ value, label: `sing ${value}` }))
  const keys = [
    { name: 'verses', kind: 'integer', label: 'Verses', hint: '3' },
    { name: 'pitch', kind: 'choice', label: 'Pitch', choices },
  ]
  const types = ['order', 'beat']
  const json = [{ id: 1, name: 'sing', wire_fault: false, types, default_types: types, keys }]
  await page.route(/api\/actions$/, (route) => route.fulfill({ json }))
  await page.route(/api\/rules$/, (route) => route.fulfill({ status: 201, json: { id: 1 } }))
  await open('control')
  const form = panel(page, 'New rule')
  await expect(field(form, 'Message')).toContainText('order or beat')
  await fillIn(form, { Verses: '2', Pitch: 'sing high' })
  const sent = page.waitForRequest(/api\/rules$/)
  await button(form, 'Add rule').click()
  expect((await sent).postDataJSON()).toEqual({
    when: {},
    then: { action: 'sing', verses: 2, pitch: 'high' },
  })
})

test('held orders are filled, rejected, cancelled and released', async ({
  page,
  open,
  server,
  jxtp,
}) => {
  await server.post('rules', { when: { type: 'order' }, then: { action: 'hold' } })
  const bob = await jxtp('bob')
  for (const id of ['one', 'two', 'three', 'four']) await bob.order(id, -10, '99')
  await open('control')
  const dialog = page.getByRole('dialog')

  await button(rows(page, 'Held orders', 'one'), 'Fill').click()
  await fillIn(dialog, { Amount: '11' })
  await button(dialog, 'Fill').click()
  await expect(field(dialog, 'Amount')).toHaveAccessibleDescription(/up to the 10 that is left/)
  await fillIn(dialog, { Amount: '4', Price: '99.5' })
  await button(dialog, 'Fill').click()
  await button(rows(page, 'Held orders', 'two'), 'Reject').click()
  await fillIn(dialog, { Reason: 'No credit' })
  await button(dialog, 'Reject').click()
  await button(rows(page, 'Held orders', 'four'), 'Release').click()
  await button(rows(page, 'Held orders', 'three'), 'Cancel').click()

  await expectRows(page, 'Held orders', [{ Order: 'one', Left: '6' }])
  expect(await server.get('trades')).toMatchObject([{ amount: -4, price: '99.5' }])
  expect(await server.get('orders')).toMatchObject([
    { held: true },
    { status: 'REJECTED', reason: 'No credit' },
    { status: 'CANCELLED' },
    { status: 'ACCEPTED', held: false },
  ])
})

test('the clock moves, a market halts and a client is cut off', async ({ page, open, jxtp }) => {
  const bob = await jxtp('bob')
  await open('control')
  await button(page, '+1 hour').click()
  await expect(page.getByRole('timer')).toHaveText('2024-03-01 10:30:00 UTC manual')
  await field(page, 'Forward to (UTC)').fill('2020-01-01T00:00:00Z')
  await button(page, 'Set').click()
  await expect(field(page, 'Forward to (UTC)')).toHaveAttribute('aria-invalid', 'true')

  await button(rows(page, 'Halts', 'ACME'), 'Halt').click()
  await expectRows(page, 'Halts', [{ State: 'halted' }, { State: 'open' }])
  expect(await bob.order('early', 1, '99')).toMatchObject({ code: 13 })
  await button(page, 'Resume').click()
  await expectRows(page, 'Halts', [{ State: 'open' }, { State: 'open' }])

  const closed = once(bob.socket, 'close')
  await button(rows(page, 'Connections', 'bob'), 'Disconnect').click()
  await closed
  await expectRows(page, 'Connections', [])
})

test('a reset is confirmed first, and a snapshot undoes it', async ({
  page,
  open,
  server,
  jxtp,
}) => {
  await (await jxtp('bob')).order('kept', 1, '99')
  await open('control')
  await field(page, 'Snapshot name').fill('before lunch')
  await button(page, 'Save').click()
  await expect(rows(page, 'Snapshots')).toContainText('before lunch')

  // Enter alone backs out.
  await button(page, 'Reset…').click()
  await expect(button(page, 'Back')).toBeFocused()
  await page.keyboard.press('Enter')
  await expect(page.getByRole('dialog')).toBeHidden()
  expect(await server.get('orders')).toHaveLength(1)

  for (const [verb, orders] of [
    ['Reset', 0],
    ['Restore', 1],
  ] as const) {
    await button(page, `${verb}…`).click()
    await button(page, verb).click()
    await expect(page.getByRole('dialog')).toBeHidden()
    expect(await server.get('orders')).toHaveLength(orders)
  }

  await open('portfolio')
  await expectRows(page, 'Orders', [{ Order: 'kept' }])
  await server.post('reset')
  await expectRows(page, 'Orders', [])
})
