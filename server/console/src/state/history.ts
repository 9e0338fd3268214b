// The latest orders, trades, ledger entries and findings, kept up to date from the stream.
import { signal } from '@preact/signals'
import { useMemo } from 'preact/hooks'

import { dataOf, Feed } from '../api/feed'
import { get, type Query } from '../api/http'
import { newest, type Row } from '../api/lists'
import type { Finding, LedgerEntry, Order, Trade } from '../api/types'
import { useFeed, usePolled } from './hooks'
import { withResets } from './server'

const maxRecent = 500
const maxOpenOrders = 2000

export const isOpen = (order: Order) => order.status === 'ACCEPTED'
/** Open, but unable to trade until it is accepted, or until the next day. */
export const isAside = (order: Order) => order.pending === 'order' || order.done_for_day === true
/** In the book that quotes show. */
export const isResting = (order: Order) =>
  isOpen(order) &&
  order.price !== undefined &&
  !order.held &&
  !isAside(order) &&
  order.triggered !== false &&
  !order.instructions?.auction
const isFinished = (order: Order) => !isOpen(order)

export interface Live<T> {
  /** Newest first; nothing until they have loaded. */
  rows?: T[]
  isSampled: boolean
}

export interface LiveOrders extends Live<Order> {
  /** There are more open orders than the page holds. */
  isPartial: boolean
}

/** Later rows replace earlier ones with their id. */
export function merged<T extends Row>(...lists: T[][]): T[] {
  const byId = new Map(lists.flat().map((row) => [row.id, row]))
  return [...byId.values()].sort((one, other) => other.id - one.id)
}

function followRecent<T extends Row>(
  route: string,
  event: string,
  query: Query,
  isWanted: (row: T) => boolean = () => true,
) {
  const rows = signal<T[] | undefined>(undefined)
  const take = (added: T[]) => {
    const wanted = added.filter(isWanted)
    if (wanted.length > 0) rows.value = merged(rows.value ?? [], wanted).slice(0, maxRecent)
  }
  const feed = new Feed(
    { events: withResets(event), account: query.account, severity: query.severity },
    {
      load: async (signal) => {
        rows.value = merged(await newest<T>(route, query, maxRecent, signal))
      },
      apply: (events) => take(dataOf(events, event)),
      sample: (events) => take(dataOf(events, event)),
    },
  )
  return { rows, feed }
}

function followOrders(account?: string) {
  const rows = signal<Order[] | undefined>(undefined)
  const isPartial = signal(false)
  const keep = (...lists: Order[][]) => {
    const all = merged(...lists)
    const open = all.filter(isOpen)
    // One that has rested for long is news when it finishes.
    const finished = all.filter(isFinished).sort((a, b) => (b.updated ?? 0) - (a.updated ?? 0))
    rows.value = merged(open.slice(0, maxOpenOrders + maxRecent), finished.slice(0, maxRecent))
    if (open.length > maxOpenOrders + maxRecent) isPartial.value = true
    else if (isPartial.value && open.length < maxOpenOrders / 2) feed.start()
  }
  const fetchOpen = async (signal: AbortSignal) => {
    const query = { account, status: 'open', limit: maxOpenOrders }
    const open = await get<Order[]>('orders', query, signal)
    isPartial.value = open.length === maxOpenOrders
    return open
  }
  const feed: Feed = new Feed(
    { events: 'order,reset', account },
    {
      load: async (signal) => {
        keep(await newest<Order>('orders', { account }, maxRecent, signal), await fetchOpen(signal))
      },
      apply: (events) => keep(rows.value ?? [], dataOf(events, 'order')),
      sample: async (events, signal) => {
        const finished = rows.value?.filter(isFinished) ?? []
        keep(finished, dataOf(events, 'order'), await fetchOpen(signal))
      },
    },
  )
  return { rows, feed, isPartial }
}

export function useLive<T>({ rows, feed }: { rows: { value?: T[] }; feed: Feed }): Live<T> {
  useFeed(feed)
  return { rows: rows.value, isSampled: feed.state.value === 'flooded' }
}

/** The open ones, and the latest that have finished. */
export function useOrders(account?: string): LiveOrders {
  const followed = useMemo(() => followOrders(account), [account])
  return { ...useLive(followed), isPartial: followed.isPartial.value }
}

export function useTrades({ account, instrument }: Partial<Trade>): Live<Trade> {
  return useLive(
    useMemo(() => {
      const isWanted = (trade: Trade) => !instrument || trade.instrument === instrument
      return followRecent('trades', 'trade', { account, instrument }, isWanted)
    }, [account, instrument]),
  )
}

export function useLedger(account: string): Live<LedgerEntry> {
  return useLive(
    useMemo(() => followRecent<LedgerEntry>('ledger', 'ledger', { account }), [account]),
  )
}

export function useFindings(severity: 'error' | 'all'): Live<Finding> {
  const live = useLive(
    useMemo(() => followRecent<Finding>('findings', 'finding', { severity }), [severity]),
  )
  // A finding's count rises without an event.
  const after = (live.rows?.at(-1)?.id ?? 1) - 1
  const recounted = usePolled<Finding>('findings', { after, limit: maxRecent, severity }).rows
  const byId = new Map(recounted?.map((finding) => [finding.id, finding]))
  return { ...live, rows: live.rows?.map((finding) => byId.get(finding.id) ?? finding) }
}
