// Exports whole lists from the server, not just the rows that the page holds.
import { type Query, Refusal } from '../api/http'
import { oldest, type Row } from '../api/lists'
import type { LedgerEntry, Order, Position, Trade } from '../api/types'
import { type CsvColumns, saveCsv } from '../text/csv'
import { sideOf } from '../text/decimal'
import { counted, isoTime } from '../text/format'

const maxRows = 250_000

async function exportList<T extends Row>(route: string, query: Query, columns: CsvColumns<T>) {
  const rows = await oldest<T>(route, query, maxRows + 1)
  if (rows.length > maxRows) {
    throw new Refusal(
      `there are over ${counted(maxRows, 'row')}; choose an account, or page the API`,
    )
  }
  saveCsv(route, columns, rows)
}

function plain<T>(...keys: (keyof T & string)[]): CsvColumns<T> {
  return Object.fromEntries(keys.map((key) => [key, (row: T) => String(row[key] ?? '')]))
}

export const exportPositions = (query: Query) =>
  exportList<Position>(
    'positions',
    query,
    plain(
      'account',
      'instrument',
      'amount',
      'price',
      'realized',
      'unrealized',
      'currency',
      'mark',
      'value',
    ),
  )

export const exportOrders = (query: Query) =>
  exportList<Order>('orders', query, {
    ...plain('account', 'order', 'instrument'),
    side: (order) => sideOf(order.amount),
    ...plain('amount', 'filled', 'left', 'price', 'mode', 'status', 'reason'),
    stop_price: (order) => order.instructions?.stop_price,
    display_amount: (order) => order.instructions?.display_amount,
    min_amount: (order) => order.instructions?.min_amount,
    post_only: (order) => order.instructions?.post_only,
    expiration: (order) => isoTime(order.expiration),
    created: (order) => isoTime(order.created),
    updated: (order) => isoTime(order.updated),
    ...plain('pending', 'done_for_day'),
    auction: (order) => order.instructions?.auction,
  })

export const exportTrades = (query: Query) =>
  exportList<Trade>('trades', query, {
    ...plain('id'),
    time: (trade) => isoTime(trade.time),
    ...plain('account', 'order', 'instrument'),
    side: (trade) => sideOf(trade.amount),
    ...plain('amount', 'price', 'revises', 'fee', 'liquidity'),
  })

export const exportLedger = (query: Query) =>
  exportList<LedgerEntry>('ledger', query, {
    ...plain('id'),
    time: (entry) => isoTime(entry.time),
    ...plain('account', 'kind', 'currency', 'amount', 'instrument', 'trade'),
  })
