// Converts between currencies as the exchange does: at the middle of a listed pair's book.
import Big from 'big.js'

import type { Decimal, Instrument } from '../api/types'
import { books, instruments } from '../state/market'

const convertedDecimals = 10

/** The EUR of EUR/USD, or of an FX instrument such as EURUSD.m. */
export function pricedCurrency(instrument: Instrument): string | undefined {
  const { symbol, currency } = instrument
  if (instrument.class === 'fx') {
    const [first = ''] = symbol.split(/[/_\-. ]/)
    return first.length === 6 ? first.slice(0, 3) : first
  }
  const [base] = symbol.split('/')
  return symbol === `${base}/${currency}` ? base : undefined
}

export function pairOf(one: string, other: string): Instrument | undefined {
  return [...instruments.value.values()].find(
    (each) =>
      (each.currency === one && pricedCurrency(each) === other) ||
      (each.currency === other && pricedCurrency(each) === one),
  )
}

/** Into the pair's other currency. Nothing while a side of its book is empty. */
export function converted(sum: Decimal, from: string, pair: Instrument): Decimal | undefined {
  const book = books.value.get(pair.symbol)
  const [bid, ask] = [book?.bids[0], book?.asks[0]]
  if (!bid || !ask) return undefined
  const middle = Big(bid.p).plus(ask.p).div(2)
  const result = pair.currency === from ? Big(sum).div(middle) : middle.times(sum)
  return result.round(convertedDecimals).toFixed()
}
