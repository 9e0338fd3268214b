// Makes the chart's bars from candles, the tape and the quotes that the page has seen.
import type { Candle, Print, Trade } from '../api/types'
import { append, type Bar, barAt } from '../state/prices'

export interface ChartBar extends Bar {
  /** None for a period without a trade on the tape. */
  volume?: number
}

export interface Sources {
  /** Oldest first. */
  candles: Candle[]
  quotes: readonly Bar[]
  /** Newest first. */
  prints: Print[]
  fills: Trade[]
}

export const slotOf = (second: number, seconds: number) => second - (second % seconds)
export const secondOf = ({ time }: { time: number }) => Math.floor(time / 1000)

function summed(bars: readonly Bar[], seconds: number): Bar[] {
  const sums: Bar[] = []
  for (const bar of bars) append(sums, { ...bar, time: slotOf(bar.time, seconds) })
  return sums
}

const barsOfTrades = (trades: (Print | Trade)[]) =>
  trades.map((trade) => barAt(secondOf(trade), Number(trade.price))).reverse()

/** The tape carries the candles on until they are next read. It may repeat what they hold. */
function tradedBars({ candles, prints }: Sources, seconds: number): ChartBar[] {
  const bars: ChartBar[] = candles.map(({ start, open, high, low, close, volume }) => ({
    time: start / 1000,
    open: Number(open),
    high: Number(high),
    low: Number(low),
    close: Number(close),
    volume: Number(volume),
  }))
  const since = bars.at(-1)?.time ?? 0
  const latest = prints.filter((print) => secondOf(print) >= since)
  const volumes = new Map<number, number>()
  for (const print of latest) {
    const slot = slotOf(secondOf(print), seconds)
    volumes.set(slot, (volumes.get(slot) ?? 0) + Math.abs(Number(print.amount)))
  }
  for (const bar of summed(barsOfTrades(latest), seconds)) {
    append(bars, bar)
    const last = bars.at(-1)
    if (last) last.volume = Math.max(last.volume ?? 0, volumes.get(bar.time) ?? 0)
  }
  return bars
}

/**
 * Where a period has both, a candle shows its trades and a line its quotes. A fill that is on no
 * tape, such as a rule's, stands in where there is neither, so that its arrow has a place.
 */
export function barsOf(sources: Sources, seconds: number, isLine: boolean): ChartBar[] {
  const bars = new Map<number, ChartBar>()
  const traded = tradedBars(sources, seconds)
  const quoted = summed(sources.quotes, seconds)
  const filled = summed(barsOfTrades(sources.fills), seconds)
  for (const bar of isLine
    ? [...filled, ...traded, ...quoted]
    : [...filled, ...quoted, ...traded]) {
    bars.set(bar.time, { ...bars.get(bar.time), ...bar })
  }
  return [...bars.values()].sort((one, other) => one.time - other.time)
}
