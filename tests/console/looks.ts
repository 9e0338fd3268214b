// Checks of how a page looks.
import type { Page } from '@playwright/test'
import type axe from 'axe-core'

/** What breaks WCAG 2.1 AA, such as weak contrast or a control without a name. */
export async function violations(page: Page): Promise<string[]> {
  const found = await page.evaluate(() =>
    (window as unknown as { axe: typeof axe }).axe.run({
      runOnly: ['wcag2a', 'wcag2aa', 'wcag21a', 'wcag21aa'],
      resultTypes: ['violations'],
      preload: false,
    }),
  )
  return found.violations.flatMap(({ id, nodes }) => nodes.map(({ html }) => `${id}: ${html}`))
}

export function tooWide(page: Page): Promise<string[]> {
  return page
    .locator('html, .panel > header, .table, form, td.number, td.pinned')
    .evaluateAll((all) =>
      all.filter((each) => each.scrollWidth > each.clientWidth).map((each) => each.textContent),
    )
}
