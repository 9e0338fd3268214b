// An instrument's latest candles. The stream has none, so the newest are read again each second.
import { useMemo } from 'preact/hooks'

import { get } from '../api/http'
import type { Candle } from '../api/types'
import { useRepeated } from './hooks'

const maxCandles = 1000

const isSame = (one: unknown, other: unknown) => JSON.stringify(one) === JSON.stringify(other)

function candleReader(instrument: string, interval: string) {
  let known: Candle[] = []

  async function latest(signal: AbortSignal): Promise<Candle[]> {
    const read = (after?: number) =>
      get<Candle[]>('candles', { instrument, interval, after, limit: maxCandles }, signal)
    // A finished candle never changes, unless a reset or a restore has taken them all.
    const finished = known.at(-2)
    if (!finished) return read()
    const tail = await read(Math.max(0, finished.start - 1))
    if (!isSame(tail[0], finished) || tail.length === maxCandles) return read()
    return [...known.slice(0, -2), ...tail].slice(-maxCandles)
  }

  return async (signal: AbortSignal) => {
    const found = await latest(signal)
    // The same list, so that the chart is not drawn again.
    if (found.length !== known.length || !isSame(found.slice(-2), known.slice(-2))) known = found
    return known
  }
}

/** Oldest first; nothing until they have loaded. */
export function useCandles(instrument: string, interval: string): Candle[] | undefined {
  const read = useMemo(() => candleReader(instrument, interval), [instrument, interval])
  return useRepeated(`${interval} ${instrument}`, read).rows
}
