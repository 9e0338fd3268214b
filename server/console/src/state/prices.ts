// Each instrument's middle price since the page was opened, for the chart alone: here prices are
// doubles. The server keeps no history of quotes.
import type { Book } from '../api/types'
import { exchangeTime } from './server'

export interface Bar {
  /** In epoch seconds, on the exchange's clock. */
  time: number
  open: number
  high: number
  low: number
  close: number
}

const maxBars = 3600
const histories = new Map<string, Bar[]>()

export function barAt(time: number, price: number): Bar {
  return { time, open: price, high: price, low: price, close: price }
}

/** Adds a bar to a list in time order, merging it into the last if that is as late. */
export function append(bars: Bar[], bar: Bar): void {
  const last = bars.at(-1)
  if (!last || bar.time > last.time) {
    bars.push(bar)
  } else {
    last.high = Math.max(last.high, bar.high)
    last.low = Math.min(last.low, bar.low)
    last.close = bar.close
  }
}

/** In an auction the book may cross, and its middle then means nothing. */
function priceOf({ bids: [bid], asks: [ask], indicative }: Book): number | undefined {
  if (indicative) return Number(indicative.p)
  if (!bid || !ask || Number(bid.p) > Number(ask.p)) return undefined
  return (Number(bid.p) + Number(ask.p)) / 2
}

export function recordPrice(book: Book): void {
  const { instrument } = book
  const price = priceOf(book)
  if (price === undefined) return
  const second = Math.floor(exchangeTime() / 1000)
  // Time goes back by this much only if another server has taken the port.
  const bars = histories.get(instrument) ?? []
  if (second < (bars.at(-1)?.time ?? 0) - 60) bars.length = 0
  append(bars, barAt(second, price))
  if (bars.length > maxBars) bars.shift()
  histories.set(instrument, bars)
}

/** A bar for each second in which the book changed. */
export function historyOf(symbol: string): readonly Bar[] {
  return histories.get(symbol) ?? []
}
