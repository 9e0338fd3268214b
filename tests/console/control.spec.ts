// Rules, the clock, halts, snapshots and connections.
import { once } from 'node:events'

import { expect } from '@playwright/test'

import {
  button,
  expectRows,
  field,
  fillIn,
  notice,
  panel,
  plainMarket,
  rows,
  test,
} from './fixtures'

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

test('a rule asks about fields, and sets them', async ({ page, open, fix }) => {
  await open('control')
  const form = panel(page, 'New rule')
  const asked = 'Fields (+ is present, - is absent)'
  await fillIn(form, { Action: 'fill' })
  for (const [name, typed, reason] of [
    [asked, '5001', /"5001" must be key=value/],
    [asked, '58="open, 1=2', /is unclosed/],
    [asked, '1=a, -1', /"1" is there twice/],
    ['Set fields', '34=9', /34/],
  ] as const) {
    await fillIn(form, { [asked]: '', [name]: typed })
    await button(form, 'Add rule').click()
    await expect(field(form, name)).toHaveAccessibleDescription(reason)
  }
  await fillIn(form, {
    [asked]: '5001=TWAP, +44, -1',
    'Set fields': '12=1.10, 58="<b>a, b</b>", -6, 453=[{"448": "desk", "447": "D"}]',
  })
  await button(form, 'Add rule').click()
  await expectRows(page, 'Rules', [
    {
      When: 'order, without tag 1, with tag 44, with 5001=TWAP',
      Then: 'fill, removes tag 6, sets 12=1.10, sets 58="<b>a, b</b>", sets 453=[{447 D, 448 desk}]',
    },
  ])

  const alice = await fix('alice')
  alice.send('D', '11=algo|55=ACME|54=1|38=5|40=2|44=99|59=1|60=$NOW|5001=TWAP')
  const fill = await alice.message('150=F')
  for (const part of ['|12=1.10|', '|58=<b>a, b</b>|', '|453=1|448=desk|447=D|']) {
    expect(fill).toContain(part)
  }
  expect(fill).not.toContain('|6=')
})

test('a rule takes a flag and a level', async ({ page, open, server }) => {
  await open('control')
  const form = panel(page, 'New rule')
  await fillIn(form, { Action: 'fill', Amount: '50%' })
  await field(form, 'After the cancel').check()
  await expect(field(form, 'Message').locator(':checked')).toHaveText('cancel')
  await button(form, 'Add rule').click()
  await expectRows(page, 'Rules', [{ When: 'cancel', Then: 'fill, amount 50%, late' }])
  await fillIn(form, { Action: 'duplicate', Level: 'application', 'Set fields': '+97' })
  await button(form, 'Add rule').click()
  await expectRows(page, 'Rules', [{}, { Then: 'duplicate, level application, sets tag 97' }])
  expect((await server.get('rules')).map(({ then }) => then)).toEqual([
    { action: 'fill', amount: '50%', late: true },
    { action: 'duplicate', level: 'application', fields: { 97: true } },
  ])
})

test('the form has a field for each key of each action', async ({ page, open, server }) => {
  await open('control')
  const form = panel(page, 'New rule')
  const actions = await server.get<{ name: string; keys: { name: string }[] }[]>('actions')
  for (const { name, keys } of actions) {
    await fillIn(form, { Action: name })
    const read = () =>
      form.locator('[name^="then."]').evaluateAll((all) => all.map((e) => e.getAttribute('name')))
    await expect.poll(read).toEqual(['then.action', ...keys.map((key) => `then.${key.name}`)])
  }
})

test('a connection is sent any message', async ({ page, open, jxtp, fix }) => {
  const [alice, bob] = [await fix('alice'), await jxtp('bob')]
  await open('control')
  const dialog = page.getByRole('dialog')
  async function send(text: string) {
    await fillIn(dialog, { Message: text })
    await button(dialog, 'Send').click()
  }

  await button(rows(page, 'Connections', 'alice'), 'Send…').click()
  await send('148=no type')
  await expect(field(dialog, 'Message')).toHaveAccessibleDescription(/35/)
  await send('35=B|\n148=<i>hello</i>\n')
  await expect(notice(page)).toHaveText('Message 2 sent to connection #1.')
  expect(await alice.message('35=B')).toMatch(/\|34=2\|.*\|148=<i>hello<\/i>\|10=/)

  await button(rows(page, 'Connections', 'bob'), 'Send…').click()
  await send('[1]')
  await expect(field(dialog, 'Message')).toHaveAccessibleDescription(/one JSON object/)
  await send('{"type": "news", "id": 9007199254740993, "price": 1.10}')
  const [line] = await bob.until(/^.*"news".*\n/m)
  expect(line).toContain('"id":9007199254740993,"price":1.10')
})

test.describe('in lockstep', () => {
  test.use({ serve: { flags: [...plainMarket, '--clock', 'lockstep'] } })

  test('the clock says so, and moves', async ({ page, open }) => {
    await open('control')
    await button(page, '+1 hour').click()
    await expect(page.getByRole('timer')).toHaveText('2024-03-01 10:30:00 UTC lockstep')
  })
})

test('the clock moves, a market halts and a client is cut off', async ({ page, open, jxtp }) => {
  const bob = await jxtp('bob')
  await open('control')
  await button(page, '+1 hour').click()
  await expect(page.getByRole('timer')).toHaveText('2024-03-01 10:30:00 UTC manual')
  await field(page, 'Forward to (UTC)').fill('2020-01-01T00:00:00Z')
  await button(page, 'Set').click()
  await expect(field(page, 'Forward to (UTC)')).toHaveAttribute('aria-invalid', 'true')

  await button(rows(page, 'Markets', 'ACME'), 'Halt').click()
  await expectRows(page, 'Markets', [{ State: 'halted' }, { State: 'open' }])
  expect(await bob.order('early', 1, '99')).toMatchObject({ code: 13 })
  await button(page, 'Resume').click()
  await expectRows(page, 'Markets', [{ State: 'open' }, { State: 'open' }])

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
