// Server state that is only followed while a component shows it.
import { useCallback, useEffect, useRef, useState } from 'preact/hooks'

import type { Feed } from '../api/feed'
import { get, type Query } from '../api/http'
import { recoveries } from './server'

export function useFeed(feed: Feed): void {
  const recovery = recoveries.value
  useEffect(() => {
    feed.start()
    return () => feed.stop()
  }, [feed, recovery])
}

export interface Polled<T> {
  /** Nothing until it has loaded. */
  rows?: T[]
  /** Reads it again at once. */
  refresh: () => void
}

/** A list that changes without events, such as hit counts or unrealized profit. */
export function usePolled<T>(route: string, query: Query = {}): Polled<T> {
  const queryText = JSON.stringify(query)
  const [found, setFound] = useState<{ queryText: string; rows?: T[] }>({ queryText })
  const wake = useRef<() => void>()

  useEffect(() => {
    const life = new AbortController()
    const query = { limit: 10_000, ...(JSON.parse(queryText) as Query) }
    void (async () => {
      while (!life.signal.aborted) {
        const woken = new Promise<void>((resolve) => (wake.current = resolve))
        // The page's banner tells of an outage, and the next round tries again.
        const rows = await get<T[]>(route, query, life.signal).catch(() => undefined)
        if (rows) setFound({ queryText, rows })
        await Promise.race([woken, new Promise((resolve) => setTimeout(resolve, 1000))])
      }
    })()
    return () => life.abort()
  }, [route, queryText])

  const refresh = useCallback(() => wake.current?.(), [])
  return { rows: found.queryText === queryText ? found.rows : undefined, refresh }
}
