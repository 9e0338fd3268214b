// Raw messages, right and wrong.
import type { Page } from '@playwright/test'
import { expect } from '@playwright/test'

import { button, field, holdCalls, panel, rows, test } from './fixtures'

async function send(page: Page, text: string) {
  await field(page, 'Message').fill(text)
  await button(page, 'Send').click()
}

async function sendTemplate(page: Page, name: string) {
  await button(page, name).click()
  await button(page, 'Send').click()
}

const newest = (page: Page) => page.getByRole('log').locator('code').first()

test('nothing is sent before the accounts have loaded', async ({ page, open, server }) => {
  const release = await holdCalls(page, /api\/accounts/)
  await open('composer')
  await expect(button(page, 'Send')).toBeDisabled()
  await expect(button(page, 'Limit order')).toBeDisabled()
  await field(page, 'Message').press('Control+Enter')
  await expect(panel(page, 'Composer')).toContainText('the accounts have yet to load')
  expect(await server.get('sessions')).toEqual([])
  release()
  await sendTemplate(page, 'Limit order')
  await expect(newest(page)).toContainText('"value":"ACCEPTED"')
})

test('JXTP gets its envelope unless that is given', async ({ page, open, server }) => {
  await open('composer')
  await send(
    page,
    '{"type":"order","instrument":"BTC/EUR","amount":1e-8,"price":1.10,"mode":"GTC"}',
  )
  await expect(newest(page)).toContainText('"value":"ACCEPTED"')
  await send(page, '{"type":"request","what":"/account","seq":0}')
  await expect(newest(page)).toContainText('"code":4')
  await send(page, 'not JSON')
  await expect(newest(page)).toContainText('"code":1,')
  await sendTemplate(page, 'Limit order')
  await sendTemplate(page, 'Cancel')
  await expect(newest(page)).toContainText('"value":"CANCELLED"')

  const [sent] = await server.get('messages?type=order')
  expect(sent?.text).toMatch(/"amount":1e-8,"price":1.10,"mode":"GTC","time":\d{13},"seq":1}$/)
})

test('FIX gets its envelope unless that is given', async ({ page, open, server }) => {
  await open('composer')
  await field(page, 'FIX').check()
  await send(page, '35=D|11=raw|55=ACME|54=1|38=5|40=2|44=99|59=1|60=$NOW|58=買い')
  await expect(newest(page)).toContainText('"ClOrdID":"raw"')
  expect(await server.get('orders')).toMatchObject([{ account: 'demo', order: 'raw', amount: 5 }])

  // The garbled message leaves a gap, which the page fills when it is asked to.
  await send(page, '35=1|112=garbled|10=999')
  await send(page, '35=0')
  await expect(newest(page)).toContainText('|123=Y|')
  await send(page, '{"Header":{"MsgType":"1"},"Body":{"TestReqID":"json"}}')
  await expect(newest(page)).toContainText(/"MsgType":"0".*"TestReqID":"json"/)
  expect(await server.get('findings?kind=malformed')).toMatchObject([
    { description: expect.stringMatching(/checksum/i) },
  ])
  await expect(page.getByRole('log')).toContainText('|554=***|')
})

test("the templates suit FIX's oldest and newest versions", async ({ page, open, server }) => {
  await open('composer')
  await field(page, 'FIX').check()
  for (const version of ['FIX.4.0', 'FIXT.1.1']) {
    await field(page, 'FIX version').selectOption(version)
    await sendTemplate(page, 'Limit order')
    await expect(newest(page)).toContainText(new RegExp(`"${version}".*"OrdStatus":"0"`))
    await sendTemplate(page, 'Amend')
    await sendTemplate(page, 'Cancel')
    await expect(newest(page)).toContainText('"OrdStatus":"4"')
  }
  await sendTemplate(page, 'Book snapshot')
  await expect(newest(page)).toContainText('"MsgType":"W"')
  await sendTemplate(page, 'Logout')
  await expect(panel(page, 'Conversation')).toContainText('Not connected')
  expect(await server.get('findings?severity=all')).toEqual([])
})

test('an order after a garbled message is placed, and answered in words', async ({
  page,
  open,
  server,
}) => {
  const order = (id: string) => `35=D|11=${id}|55=ACME|54=1|38=5|40=2|44=99|59=1|60=$NOW`
  await open('composer')
  await field(page, 'FIX').check()
  for (const [place, garbling] of ['10=999', 'no equals sign'].entries()) {
    await send(page, `${order('garbled')}|${garbling}`)
    await send(page, order(`good${place}`))
    await expect(page.getByRole('log').locator('p', { hasText: 'ExecType=new' })).toHaveCount(
      place + 1,
    )
  }
  await server.post('rules', {
    when: { type: 'order' },
    then: { action: 'resend_request' },
    times: 1,
  })
  await send(page, order('asked again'))
  await expect(newest(page)).toContainText('"ClOrdID":"asked again"')
  const Body = { Symbol: 'ACME', Side: '1', OrderQty: '5', OrdType: '2', Price: '99' }
  for (const more of [{ ClOrdID: { no: 'text' } }, { ClOrdID: 'json', TransactTime: '$NOW' }]) {
    await send(page, JSON.stringify({ Header: { MsgType: 'D' }, Body: { ...Body, ...more } }))
  }
  await expect(page.getByRole('log').locator('p', { hasText: 'ExecType=new' })).toHaveCount(4)
  const placed = (await server.get('orders')).map(({ order }) => order)
  expect(placed).toEqual(['good0', 'good1', 'asked again', 'json'])
  await expect(page.getByRole('log').locator('p', { hasText: 'Side=buy' })).toHaveCount(4)
})

const said = (page: Page, hasText: string | RegExp) =>
  page.getByRole('log').locator('code', { hasText })

test('JXTP templates ask for a queue, the tape and candles', async ({ page, open, jxtp }) => {
  await open('control')
  await field(page, 'Message').selectOption('tape')
  await field(page, 'Action').selectOption('duplicate')
  await button(page, 'Add rule').click()
  await expect(rows(page, 'Rules')).toContainText('tape')

  const bob = await jxtp('bob')
  await bob.order('bid', 9, '0.01')
  await open('composer')
  for (const name of ['Limit order', 'Queue place', 'Tape']) await sendTemplate(page, name)
  await expect(said(page, '"ahead":9')).toBeVisible()
  await expect(said(page, '"type":"quote"')).toBeVisible()
  await bob.order('hit', -7, '0.01')
  await expect(said(page, '"type":"tape"')).toHaveCount(2)
  await sendTemplate(page, 'Candles')
  await expect(said(page, '"type":"candle"')).toContainText('"volume":7')

  await open('monitor')
  await field(page, 'Filter').fill('tape')
  await expect(rows(page, 'Traffic').first()).toContainText('tape')
})

test('FIX templates ask for the phase and the tape', async ({ page, open, server, jxtp }) => {
  await server.post('auction', { instrument: 'ACME', duration_ms: 1000 })
  await open('composer')
  await field(page, 'FIX').check()
  await sendTemplate(page, 'Security status')
  await expect(said(page, '"SecurityTradingStatus":"21"')).toBeVisible()
  await sendTemplate(page, 'Session status')
  await expect(said(page, '"TradSesStatus":"4"')).toBeVisible()
  await sendTemplate(page, 'Tape')
  await expect(said(page, '"MsgType":"W"')).toBeVisible()
  const bob = await jxtp('bob')
  for (const amount of [7, -7]) await bob.order(undefined, amount, '100')
  await server.post('clock', { advance_ms: 1000 })
  await expect(said(page, /"MDEntryType":"2".*"MDEntrySize":"7"/)).toBeVisible()
  expect(await server.get('findings?severity=all')).toEqual([])
})

for (const protocol of ['JXTP', 'FIX']) {
  test(`${protocol} templates trade at the open and the close`, async ({ page, open, server }) => {
    await open('composer')
    await field(page, protocol).check()
    for (const kind of ['open', 'close']) {
      await server.post('auction', { instrument: 'ACME', duration_ms: 1000, kind })
      await sendTemplate(page, `At the ${kind}`)
      await expect
        .poll(() => server.get('orders?status=open'))
        .toMatchObject([{ instructions: { auction: kind } }])
      await server.post('clock', { advance_ms: 1000 })
    }
  })
}
