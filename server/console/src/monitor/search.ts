// Has the server search all the traffic that it keeps, and then each message that comes.
import { useEffect, useState } from 'preact/hooks'

import { get, type Query, reasonOf } from '../api/http'
import type { Message } from '../api/types'
import { recoveries, resets } from '../state/server'
import { latestId, maxMessages, messagesAtStart } from '../state/traffic'

export interface Found {
  /** Newest first. */
  rows?: Message[]
  /** Older ones may fit too. */
  isPartial?: boolean
  failure?: string
}

const typingMs = 120
const roundMs = 250
const retryMs = 1000

const rest = (delayMs: number) => new Promise((resolve) => setTimeout(resolve, delayMs))

async function follow(query: Query, show: (found: Found) => void, signal: AbortSignal) {
  let found: Found = {}
  let searchedTo = 0
  await rest(typingMs)
  while (!signal.aborted && !(found.rows && query.before)) {
    const latest = latestId()
    try {
      if (!found.rows || latest > searchedTo) {
        const page = { after: searchedTo, last: messagesAtStart }
        const added = (await get<Message[]>('messages', { ...query, ...page }, signal)).reverse()
        const isFull = added.length === messagesAtStart
        const rows = isFull ? added : [...added, ...(found.rows ?? [])]
        const isPartial = isFull || found.isPartial || rows.length > maxMessages
        show((found = { rows: rows.slice(0, maxMessages), isPartial }))
        searchedTo = Math.max(latest, added[0]?.id ?? 0)
      }
      await rest(roundMs)
    } catch (error) {
      show({ ...found, failure: reasonOf(error) })
      await rest(retryMs)
    }
  }
}

/** Without a query it searches nothing. */
export function useSearch(query: Query | undefined): Found {
  const queryText = query && JSON.stringify(query)
  const [found, setFound] = useState<Found & { queryText?: string }>({})
  const [reset, recovery] = [resets.value, recoveries.value]
  useEffect(() => {
    if (queryText === undefined) return setFound({})
    const life = new AbortController()
    const show = (now: Found) => void (life.signal.aborted || setFound({ ...now, queryText }))
    void follow(JSON.parse(queryText) as Query, show, life.signal)
    return () => life.abort()
  }, [queryText, reset, recovery])
  return found.queryText === queryText ? found : {}
}
