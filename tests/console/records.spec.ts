// Searching the traffic, orders' timelines, resets, and logs in files.
import { expect } from '@playwright/test'

import { fixMessage } from './clients'
import { button, expectRows, field, panel, rows, test } from './fixtures'

const terms = '55=ACME|54=1|38=5|40=2|59=1|60=$NOW'
const states = (...all: string[]) => all.map((State) => ({ State }))

test('the filter searches all that the server keeps, as it is shown', async ({
  page,
  open,
  fix,
  jxtp,
}) => {
  const [alice, bob] = [await fix('alice'), await jxtp('bob')]
  alice.send('D', `11=early|${terms}|44=1`)
  await alice.until(/11=early/)
  await Promise.all(Array.from({ length: 800 }, (_, n) => bob.order(`o${n}`, -1, '9')))
  await open('monitor')
  await field(page, 'Filter').fill('Side=buy')
  await expectRows(page, 'Traffic', [{ Order: 'early' }, { Order: 'early' }])
  await expect(panel(page, 'Traffic')).toContainText('2 messages of the last 10,000 fit')
  alice.send('D', `11=late|${terms}|44=1`)
  await expect(rows(page, 'Traffic')).toHaveCount(4)
  await field(page, 'Filter').fill('acme')
  await expect(panel(page, 'Traffic')).toContainText('The newest 1,000 messages that fit')
})

test('a reset empties the list, and is no flood', async ({ page, open, server, jxtp }) => {
  const bob = await jxtp('bob')
  await bob.order('same', 1, '99')
  await open('monitor')
  await rows(page, 'Traffic', 'ACCEPTED').click()
  await expectRows(page, 'Order timeline', states('sent 1 @ 99', 'accepted'))
  await server.post('reset')
  await expect(panel(page, 'Traffic')).toContainText('No message since the reset.')
  await expectRows(page, 'Order timeline', [])

  await bob.order('same', 2, '98')
  await expect(rows(page, 'Traffic')).toHaveCount(2)
  await expect(panel(page, 'Traffic').locator('footer')).toHaveText('2 messages, newest first')
  await rows(page, 'Traffic', 'ACCEPTED').click()
  await expectRows(page, 'Order timeline', states('sent 2 @ 98', 'accepted'))
})

test('a timeline has each event once, and all of them', async ({
  page,
  open,
  server,
  fix,
  jxtp,
}) => {
  await server.post('rules', { when: { account: 'bob' }, then: { action: 'bust' } })
  const [, bob, alice] = [await jxtp('bob'), await jxtp('bob'), await fix('alice')]
  alice.send('D', `11=r0|${terms}|44=1`)
  for (let n = 1; n <= 120; n++) alice.send('G', `11=r${n}|41=r${n - 1}|${terms}|44=${n + 1}`)
  await alice.until(/11=r120/)
  await bob.order('sale', -5, '121')
  alice.send('2', '7=1|16=0')
  await alice.until(/43=Y.*150=F/)
  await open('monitor')

  await field(page, 'Filter').fill('bob sale mode=GTC')
  await rows(page, 'Traffic', '→ in').click()
  await expectRows(
    page,
    'Order timeline',
    states('sent 5 @ 121', 'accepted', 'filled 5 @ 121', 'took back 5 @ 121', 'cancelled (busted)'),
  )

  await field(page, 'Filter').fill('35=D')
  await rows(page, 'Traffic', 'order (D)').click()
  const timeline = page.getByRole('grid', { name: 'Order timeline' })
  await expect(timeline).toHaveAttribute('aria-rowcount', String(1 + 2 + 2 * 120 + 1))
  await timeline.press('End')
  await expect(rows(page, 'Order timeline').last()).toContainText('filled 5 @ 121')
})

test("a log's timeline tells clients and answers apart, to the microsecond", async ({
  page,
  open,
}) => {
  const log = [
    ['100', '35=D|49=ONE|56=S|11=a|38=1|44=7'],
    ['150', '35=D|49=TWO|56=S|11=a|38=2|44=8'],
    ['350', '35=8|49=S|56=ONE|11=a|17=1|150=0|39=0'],
    ['400', '35=F|49=ONE|56=S|11=b|41=a'],
    ['450', '35=8|49=S|56=ONE|11=a|17=2|150=F|39=1|32=0.5|31=7'],
    ['520', '35=8|49=S|56=ONE|11=b|41=a|17=3|150=4|39=4'],
  ].map(([time, fields]) => fixMessage(`${fields}|52=20240301-09:30:00.000${time}`))
  await open('decode')
  await page.getByRole('textbox').fill(log.join('\n'))
  await button(page, 'Decode').click()
  await expectRows(page, 'Order timeline', [
    { Line: '1', State: 'sent 1 @ 7' },
    { Line: '3', After: '250 µs', Ack: '250 µs' },
    { Line: '4', State: 'cancel sent' },
    { Line: '5', State: 'filled 0.5 @ 7', Ack: '' },
    { Line: '6', State: 'cancelled', Ack: '120 µs' },
  ])
})

test('a file is decoded by its bytes, searched, and gone through by problem', async ({
  page,
  open,
}) => {
  // é is one byte in Latin-1, and 0x80 more than i.
  const latin = fixMessage('35=D|11=latin|54=2|58=cafi')
    .replace('cafi', 'café')
    .replace(/10=(\d+)/, (_, sum) => `10=${String((Number(sum) + 0x80) % 256).padStart(3, '0')}`)
  const lines = Array.from({ length: 9000 }, (_, n) =>
    fixMessage(`35=D|49=C|56=S|34=${n}|11=o${n}|55=ACME|54=1|38=5|40=2|44=99|59=1|21=1|1=A`),
  )
  for (const place of [4000, 8000]) lines[place] = `${lines[place]}`.replace(/10=\d+/, '10=999')
  const buffer = Buffer.from([latin, ...lines].join('\n').padEnd(2 ** 20), 'latin1')
  const status = panel(page, 'Log').getByRole('status')
  const choose = (buffer: Buffer) =>
    field(page, 'Log file').setInputFiles({ name: 'day.log', mimeType: 'text/plain', buffer })
  await open('decode')
  await choose(buffer)
  await expect(status).toHaveText('day.log: 9,001 messages, 2 with problems.')

  for (const order of ['o4000', 'o8000', 'o4000']) {
    await button(page, 'Next problem').click()
    const selected = panel(page, 'Messages').getByRole('row', { selected: true })
    await expect(selected).toContainText(order)
    await expect(selected).toBeInViewport()
  }
  await field(page, 'Search').fill('side=SELL')
  await expectRows(page, 'Decoded messages', [{ Order: 'latin' }])

  await choose(Buffer.concat([buffer, Buffer.from(' ')]))
  await expect(status).toContainText('the log has 1,048,577 bytes, and the limit is 1,048,576')

  const dataTransfer = await page.evaluateHandle((text) => {
    const dropped = new DataTransfer()
    dropped.items.add(new File([text], 'dropped.log'))
    return dropped
  }, fixMessage('35=0'))
  await page.getByRole('textbox').dispatchEvent('drop', { dataTransfer })
  await expect(status).toHaveText('dropped.log: 1 message.')
})
