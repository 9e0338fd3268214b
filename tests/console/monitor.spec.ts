// Live traffic, findings and pasted logs.
import { expect } from '@playwright/test'

import { fixMessage } from './clients'
import { button, expectRows, field, panel, rows, test } from './fixtures'

const microseconds = expect.stringMatching(/^[\d.]+ [µm]?s$/)

test("clients' markup and Japanese stay plain text", async ({ page, open, fix }) => {
  const id = '<img src=x onerror=alert(1)>'
  const japanese = '成行で買います。よろしく'
  const alice = await fix('alice')
  await open('monitor')
  alice.send('D', `11=${id}|55=ACME|54=1|38=5|40=2|44=99|60=$NOW|58=${japanese}`)
  alice.send('F', `11=x|41=${id}!|55=ACME|54=1|60=$NOW`)

  await rows(page, 'Traffic', 'order (D)').click()
  await expect(rows(page, 'Traffic', 'order (D)')).toContainText(id)
  await expect(rows(page, 'Fields', 'ClOrdID').locator('td')).toHaveText(id)
  await expect(rows(page, 'Fields', '58 Text').locator('td')).toHaveText(japanese)
  await expect(panel(page, 'Order timeline')).toContainText(id)
  await expect(rows(page, 'Findings')).toContainText(id)
  await expect(page.locator('img')).toHaveCount(0)

  await open('portfolio')
  await expectRows(page, 'Orders', [{ Order: id }])
  await button(page, 'Amend').click()
  await expect(page.getByRole('dialog')).toContainText(id)
  await expect(page.locator('img')).toHaveCount(0)
})

test('odd JSON is shown, and stops nothing', async ({ page, open, jxtp }) => {
  const bob = await jxtp('bob')
  await open('monitor')
  bob.socket.write('{"type":"order","id":1,"id":2,"x":{"__proto__":{"toString":1}},"time":1e999}\n')
  bob.socket.write('{"type":{"toString":1},"amount":[{"isLosslessNumber":true,"toString":1}]}\n')
  bob.socket.write('{"broken\n')
  await bob.order('\u202eevil', 1, '1')

  await field(page, 'Direction').selectOption('in')
  await expect(rows(page, 'Traffic')).toHaveCount(5)
  await expect(rows(page, 'Traffic').first()).toContainText('\\u202eevil')
  await rows(page, 'Traffic').first().click()
  for (const text of ['{"broken', '"isLosslessNumber"', '"__proto__"']) {
    await page.keyboard.press('ArrowDown')
    await expect(panel(page, 'Message').locator('pre')).toContainText(text)
  }
})

test('the traffic is filtered and paused', async ({ page, open, fix, jxtp }) => {
  const [alice, bob] = [await fix('alice'), await jxtp('bob')]
  await open('monitor')
  alice.send('D', '11=one|55=ACME|54=1|38=5|40=2|44=99|60=$NOW')
  await alice.until(/11=one/)
  await bob.order('two', 1, '98')
  await expect(rows(page, 'Traffic').first()).toContainText('two')

  await page.keyboard.press('/')
  await page.keyboard.type('acme')
  await expectRows(
    page,
    'Traffic',
    ['two', 'two', 'one', 'one'].map((Order) => ({ Order })),
  )
  await field(page, 'Direction').selectOption('in')
  await field(page, 'Protocol').selectOption('jxtp')
  await expectRows(page, 'Traffic', [{ Order: 'two', Way: '→ in' }])

  await button(page, 'Pause').click()
  await bob.order('three', 1, '98')
  await expect(panel(page, 'Traffic')).toContainText('Paused, 2 newer')
  await expectRows(page, 'Traffic', [{ Order: 'two' }])
  await button(page, 'Resume').click()
  await expectRows(page, 'Traffic', [{ Order: 'three' }, { Order: 'two' }])
})

test('a timeline follows an order through its FIX ids', async ({ page, open, fix, jxtp }) => {
  const alice = await fix('alice')
  alice.send('D', '11=a|55=ACME|54=1|38=5|40=2|44=99|59=1|60=$NOW')
  alice.send('G', '11=b|41=a|55=ACME|54=1|38=5|40=2|44=100|59=1|60=$NOW')
  await alice.until(/11=b/)
  const bob = await jxtp('bob')
  await bob.order('a', -5, '100')
  await bob.order(undefined, 7, '90')
  await open('monitor')

  await rows(page, 'Traffic', 'order (D)').click()
  await expectRows(page, 'Order timeline', [
    { Type: 'order (D)', State: 'sent 5 @ 99', Ack: '' },
    { Type: 'status (8)', State: 'accepted', Ack: microseconds },
    { Type: 'amend (G)' },
    { Type: 'status (8)', State: 'replaced', Ack: microseconds },
    { Type: 'trade (8)', State: 'filled 5 @ 100', Ack: '' },
  ])

  await rows(page, 'Traffic', /→ in.*amount=7/).click()
  await expectRows(page, 'Order timeline', [{ Type: 'order' }, { State: 'accepted' }])
})

test('a finding leads to its message', async ({ page, open, jxtp }) => {
  const bob = await jxtp('bob')
  await open('monitor')
  await bob.order('typo', 1, '99', { ammount: 2 })
  await rows(page, 'Findings', 'unknown field').click()
  await expect(rows(page, 'Fields', 'ammount')).toHaveText('ammount2')
  await expectRows(page, 'Order timeline', [{ Type: 'order' }, { State: 'accepted' }])
  await bob.order('again', 1, '99', { ammount: 2 })
  await expectRows(page, 'Findings', [{ Kind: 'unknown field × 2' }])
})

test('warnings are listed on request', async ({ page, open, jxtp }) => {
  const bob = await jxtp('bob')
  await bob.order('twice', 1, '99')
  await bob.order('twice', 1, '99')
  await bob.ask({ type: 'request', what: '/order/unsent' })
  await open('monitor')
  await expectRows(page, 'Findings', [{ Kind: 'reused id', Severity: 'error' }])
  await page.getByText('With warnings').click()
  await bob.ask({ type: 'request', what: '/order/later' })
  const warning = { Kind: 'unknown order', Severity: 'warning' }
  await expectRows(page, 'Findings', [warning, warning, { Severity: 'error' }])
})

test('a pasted log is decoded', async ({ page, open }) => {
  const header = (way: string, time: string) => `${way}|34=2|52=20240301-09:30:00.${time}`
  const order = fixMessage(
    `35=D|${header('49=A|56=B', '100')}|11=o1|55=ACME|54=2|38=5|40=1|58=売り`,
  )
  const report = fixMessage(`35=8|${header('49=B|56=A', '112')}|11=o1|39=0|453=1|448=desk|452=1`)
  const log = [
    `09:30:00 sent ${order.replaceAll('\x01', '|')}`,
    report.replace(/10=\d+/, '10=999'),
    '{"type":"trade","order":7,"amount":0.00000001,"price":"1.10","time":1709285400000,"seq":1}',
  ]
  await open('decode')
  await page.getByRole('textbox').fill(log.join('\n'))
  await page.keyboard.press('Control+Enter')

  await expectRows(page, 'Decoded messages', [
    { Line: '1', Via: 'FIX', Type: 'order (D)', Order: 'o1', Sent: '09:30:00.100' },
    { Line: '2', Content: expect.stringMatching(/^1 problem/) },
    { Line: '3', Via: 'JXTP', Order: '7', Content: 'amount=0.00000001 price=1.10' },
  ])
  await expect(rows(page, 'Fields', '54 Side').locator('td')).toHaveText('2 sell')
  await expect(rows(page, 'Fields', '58 Text').locator('td')).toHaveText('売り')
  await expectRows(page, 'Order timeline', [{ Line: '1' }, { After: '12.0 ms', Ack: '12.0 ms' }])
  await rows(page, 'Decoded messages').nth(1).click()
  await expect(panel(page, 'Message').locator('.problem')).toContainText(/checksum/i)
})
