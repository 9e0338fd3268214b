// The page beside `jxtp bench`.
import { spawn } from 'node:child_process'
import { once } from 'node:events'

import { expect, type Page } from '@playwright/test'

import { button, field, panel, rows, test } from './fixtures'
import { binary, environment, seed } from './server'

/** The longest time that the page has gone without running a timer. */
function watchStalls(page: Page) {
  return page.evaluateHandle(() => {
    const stall = { longestMs: 0, last: performance.now() }
    setInterval(() => {
      stall.longestMs = Math.max(stall.longestMs, performance.now() - stall.last)
      stall.last = performance.now()
    }, 10)
    return stall
  })
}

test.use({ serve: { flags: [] } })

test('the page answers under load, and then catches up', async ({ page, open, server, jxtp }) => {
  await open('monitor')
  await expect(field(page, 'Connection')).toHaveText('Live')
  const stalls = await watchStalls(page)
  const flags = ['--port', String(server.ports.jxtp), '--orders', '5000000', '--seed', seed]
  const bench = spawn(binary, ['bench', ...flags], { env: environment, stdio: 'ignore' })
  const ended = once(bench, 'exit')
  try {
    await expect(panel(page, 'Traffic')).toContainText(/skipping messages, [\d,]{6,} so far/)
    await rows(page, 'Traffic').first().dispatchEvent('pointerdown')
    await expect(rows(page, 'Fields', 'seq')).toBeVisible()
    await page.keyboard.press('2')
    await expect(panel(page, 'Trades')).toContainText('Sampling')
    await expect(rows(page, 'Trades').first()).toContainText('EUR/USD')
    await page.keyboard.press('1')
    await expect(panel(page, 'Orders')).toContainText('Sampling')
    await expect(page.getByRole('button', { name: /^Bid / }).first()).toBeVisible()
    await expect(panel(page, 'Trades')).toContainText('Sampling')
    await expect(rows(page, 'Tape').first()).toContainText(/Buy|Sell/)
    expect(bench.exitCode, 'the load lasted throughout').toBeNull()
  } finally {
    bench.kill()
    await ended
  }
  // Reported, not checked: it depends on the machine. The steps above show that the page answers.
  const longestMs = await stalls.evaluate((stall) => stall.longestMs)
  console.log(`The longest stall under load was ${longestMs.toFixed(0)} ms.`)

  // The house would go on filling the orders that are left, by the thousand.
  await server.post('halt', { instrument: 'EUR/USD' })
  await (await jxtp('demo')).order('last', 1, '1', { instrument: 'GBP/USD' })
  await expect(panel(page, 'Orders')).not.toContainText('Sampling')
  await button(rows(page, 'Orders', 'last'), 'Cancel').click()
  await expect(rows(page, 'Orders', 'last')).toBeHidden()
})
