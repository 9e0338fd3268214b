// Asks before a limit goes far through the market, which is more often a slip than meant.
import type { Decimal, Side } from '../api/types'
import { books, fetchBook } from '../state/market'
import { grouped } from '../text/decimal'
import { isConfirmed } from '../ui/Dialog'
import { priceText } from '../ui/figures'

const farShare = 0.02

/** A stop-limit order meets the market at its stop. */
export interface Limit {
  price?: Decimal
  stop?: Decimal
}

export async function isPriceMeant(symbol: string, side: Side, limits: Limit[]): Promise<boolean> {
  const book = books.value.get(symbol) ?? (await fetchBook(symbol))
  // The best price of a crossed book is not where an order would trade.
  const best = book.indicative?.p ?? (side === 'buy' ? book.asks : book.bids)[0]?.p
  const shareOf = ({ price, stop = best }: Limit) =>
    (side === 'buy' ? 1 : -1) * (Number(price) / Number(stop) - 1)
  const [worst] = limits
    .filter((limit) => Number(limit.price) > 0 && Number.isFinite(shareOf(limit)))
    .sort((one, other) => shareOf(other) - shareOf(one))
  if (!worst || shareOf(worst) <= farShare) return true

  const [verb, way, level] = side === 'buy' ? ['Buy', 'above', 'ask'] : ['Sell', 'below', 'bid']
  const percent = grouped((100 * shareOf(worst)).toFixed(1))
  const quoted = book.indicative ? 'the indicative price' : `the best ${level}`
  const market = worst.stop ? 'its stop' : quoted
  return isConfirmed({
    title: `${verb} ${symbol} at ${worst.price}?`,
    consequence:
      `That is ${percent}% ${way} ${market}, ${priceText(symbol, worst.stop ?? best)}. ` +
      'The order can trade at any price up to its limit.',
    verb: `${verb} anyway`,
  })
}
