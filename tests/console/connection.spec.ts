// The token, a server that goes away, and a proxy in the exchange's place.
import { expect } from '@playwright/test'

import { JxtpClient } from './clients'
import { button, expectRows, field, fillIn, panel, plainMarket, rows, test } from './fixtures'
import { Server } from './server'

test('a lost connection is shown, and recovers', async ({ page, open, server, jxtp }) => {
  await open('market')
  await fillIn(panel(page, 'Ticket'), { Amount: '1', Price: '99', 'Order id': 'before' })
  await page.keyboard.press('Enter')
  await expectRows(page, 'Orders', [{ Order: 'before' }])

  await server.stop()
  await expect(field(page, 'Connection')).toHaveText('Connection lost')
  const ports = ['--http-port', String(server.ports.http), '--jxtp-port', '0', '--fix-port', '0']
  await server.start('serve', ...ports, ...plainMarket)
  await (await jxtp('demo')).order('meanwhile', 1, '98')

  await expect(field(page, 'Connection')).toHaveText('Live')
  await expectRows(page, 'Orders', [{ Order: 'meanwhile' }, { Order: 'before' }])
  await button(rows(page, 'Orders', 'before'), 'Cancel').click()
  await expectRows(page, 'Orders', [{ Order: 'meanwhile' }])
})

test.describe('with a token', () => {
  const token = 'open+sesame&co'
  test.use({ serve: { flags: [...plainMarket, '--api-token', token] } })

  test('the page asks for it', async ({ page, server, jxtp }) => {
    await page.goto(server.url)
    await expect(field(page, 'API token')).toBeFocused()
    await page.keyboard.type('guess\n')
    await expect(field(page, 'API token')).toHaveAccessibleDescription(/the token is wrong/)
    await field(page, 'API token').fill(token)
    await page.keyboard.press('Enter')
    await expect(panel(page, 'Depth')).toContainText('No bids')

    await page.reload()
    await expect(panel(page, 'Depth')).toContainText('No bids')
    await (await jxtp('bob')).order('bid', 3, '99')
    await expect(button(page, 'Bid 99.00 size 3')).toBeVisible()
  })
})

test('a proxy shows its traffic, and what it derives', async ({ page, server, folder, jxtp }) => {
  const proxy = new Server(folder)
  try {
    const upstream = `127.0.0.1:${server.ports.jxtp}`
    await proxy.start(
      'proxy',
      '--listen',
      '127.0.0.1:0',
      '--upstream',
      upstream,
      '--http-port',
      '0',
    )
    await page.goto(proxy.url)
    await expect(page.getByRole('navigation').getByRole('link')).toHaveText([
      'Monitor',
      'Decode',
      'Control',
    ])

    await expect(field(page, 'Connection')).toHaveText('No upstream connection')
    const bob = await jxtp('bob', proxy.ports.proxy)
    await bob.order('through', 10, '99')
    await (await jxtp('alice')).order('direct', -4, '99')
    await expectRows(page, 'Positions', [{ Account: 'bob', Side: '▲ Long', Amount: '4' }])
    await expect(rows(page, 'Positions')).toBeInViewport()
    await expectRows(page, 'Open orders', [{ Order: 'through', Left: '6' }])
    await rows(page, 'Traffic', /→ in.*through/).click()
    await expectRows(
      page,
      'Order timeline',
      ['order', 'status', 'trade'].map((Type) => ({ Type })),
    )

    await page.getByRole('link', { name: 'Control' }).click()
    await button(page, 'Slow replies').click()
    await button(page, 'Add rule').click()
    await expectRows(page, 'Rules', [{ Hits: '0' }])
    await bob.order('slowed', 1, '98')
    await expectRows(page, 'Rules', [{ Hits: '1' }])
    await expect(rows(page, 'Connections')).toContainText('bob')
    await expect(field(page, 'Connection')).toHaveText('Live')

    await button(page, 'Remove').click()
    await expectRows(page, 'Rules', [])
    await fillIn(panel(page, 'New rule'), { Action: 'ignore' })
    await button(page, 'Add rule').click()
    await expectRows(page, 'Rules', [{ Then: 'ignore' }])
    bob.socket.write('{"type":"order","id":"lost","instrument":"ACME","amount":1,"seq":9}\n')
    await page.getByRole('link', { name: 'Monitor' }).click()
    await expect(field(page, 'Unanswered 1')).toBeVisible()
    await expectRows(page, 'Open orders', [{ Order: 'through' }, { Order: 'slowed' }])
    await field(page, 'Unanswered 1').check()
    await expectRows(page, 'Unanswered orders', [{ Order: 'lost' }])

    await server.stop()
    await expect(field(page, 'Connection')).toHaveText('No upstream connection')
    new JxtpClient(proxy.ports.proxy).socket.resume()
    await expect(field(page, 'Connection')).toHaveText('Upstream is down')
    await expect(page.getByRole('alert')).toContainText(`cannot connect to ${upstream}`)
  } finally {
    await proxy.stop()
  }
})
