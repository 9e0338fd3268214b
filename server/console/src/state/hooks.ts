// Server state that is only followed while a component shows it.
import { useCallback, useEffect, useRef, useState } from 'preact/hooks'

import type { Feed } from '../api/feed'
import { get, type Query } from '../api/http'
import { exchangeTime, recoveries } from './server'

export function useFeed(feed: Feed): void {
  const recovery = recoveries.value
  useEffect(() => {
    feed.start()
    return () => feed.stop()
  }, [feed, recovery])
}

/** Draws its component again four times a second. */
export function useExchangeTime(): number {
  const [, tick] = useState(0)
  useEffect(() => {
    const timer = setInterval(() => tick((count) => count + 1), 250)
    return () => clearInterval(timer)
  }, [])
  return exchangeTime()
}

export interface Polled<T> {
  /** Nothing until it has loaded. */
  rows?: T[]
  /** Reads it again at once. */
  refresh: () => void
}

/** Reads a list each second, and starts over when `key` changes. */
export function useRepeated<T>(
  key: string,
  read: (signal: AbortSignal) => Promise<T[]>,
): Polled<T> {
  const [found, setFound] = useState<{ key: string; rows?: T[] }>({ key })
  const wake = useRef<() => void>()

  useEffect(() => {
    const life = new AbortController()
    void (async () => {
      while (!life.signal.aborted) {
        const woken = new Promise<void>((resolve) => (wake.current = resolve))
        // The page's banner tells of an outage, and the next round tries again.
        const rows = await read(life.signal).catch(() => undefined)
        if (rows) setFound({ key, rows })
        await Promise.race([woken, new Promise((resolve) => setTimeout(resolve, 1000))])
      }
    })()
    return () => life.abort()
    // eslint-disable-next-line hooks/exhaustive-deps -- the key stands for what is read
  }, [key])

  const refresh = useCallback(() => wake.current?.(), [])
  return { rows: found.key === key ? found.rows : undefined, refresh }
}

/** A list that changes without events, such as hit counts or unrealized profit. */
export function usePolled<T>(route: string, query: Query = {}): Polled<T> {
  return useRepeated(JSON.stringify([route, query]), (signal) =>
    get<T[]>(route, { limit: 10_000, ...query }, signal),
  )
}
