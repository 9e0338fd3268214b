// The columns of orders, trades and positions, which several views show.
import type { Order, Position, Trade } from '../api/types'
import { awaitedBy } from '../state/auctions'
import { isOpen } from '../state/history'
import { type Revisable, revisionText } from '../state/revisions'
import { isZero } from '../text/decimal'
import { dateAndTime, exactTime, visible } from '../text/format'
import { LongOrShort, priceText, Profit, SideOf, sizeText, Sum } from '../ui/figures'
import type { Column } from '../ui/Table'

type Columns<T, Name extends string> = Record<Name, Column<T>>
type Holder = Order | Trade | Position

export const shared: Columns<Holder, 'account' | 'instrument' | 'side' | 'amount'> = {
  account: { title: 'Account', fit: 'wraps', cell: (row) => row.account },
  instrument: { title: 'Instrument', cell: (row) => row.instrument },
  side: { title: 'Side', cell: (row) => <SideOf amount={row.amount} /> },
  amount: { title: 'Amount', isNumber: true, cell: (row) => sizeText(row.amount) },
}

function termsOf({ instrument, mode, expiration, instructions = {} }: Order): string {
  const { stop_price, display_amount, min_amount, post_only, auction } = instructions
  const terms = [
    expiration === undefined ? mode : `${mode} ${dateAndTime(expiration)}`,
    stop_price && `stop ${priceText(instrument, stop_price)}`,
    display_amount && `shows ${sizeText(display_amount)}`,
    min_amount && `min ${sizeText(min_amount)}`,
    post_only && 'post only',
    auction && `at the ${auction}`,
  ]
  return terms.filter(Boolean).join(', ')
}

export function stateOf(order: Order): string {
  if (!isOpen(order)) {
    const status = order.status.charAt(0) + order.status.slice(1).toLowerCase()
    return order.reason && order.reason !== 'requested' ? `${status}: ${order.reason}` : status
  }
  if (order.done_for_day) return 'Done for day'
  if (order.held) return 'Held'
  if (order.triggered === false) return 'Untriggered'
  const awaited = awaitedBy(order)
  if (awaited) return `Awaits ${awaited}`
  return isZero(order.filled) ? 'Open' : 'Part filled'
}

function statusOf(order: Order) {
  if (!order.pending) return stateOf(order)
  const text =
    order.pending === 'order' ? 'Pending new' : `${stateOf(order)}, pending ${order.pending}`
  return <span class="pending">{visible(text)}</span>
}

export const orderColumn = {
  time: { title: 'Updated', cell: (order) => exactTime(order.updated) },
  id: { title: 'Order', fit: 'shrinks', cell: (order) => order.order },
  filled: { title: 'Filled', isNumber: true, cell: (order) => sizeText(order.filled) },
  left: { title: 'Left', isNumber: true, cell: (order) => sizeText(order.left) },
  price: {
    title: 'Price',
    isNumber: true,
    cell: (order) => priceText(order.instrument, order.price) || 'Market',
  },
  terms: { title: 'Terms', fit: 'wraps', cell: termsOf },
  status: { title: 'Status', fit: 'wraps', cell: statusOf },
} satisfies Columns<Order, string>

export const tradeColumn = {
  time: { title: 'Time', cell: (trade) => exactTime(trade.time) },
  id: { title: 'Trade', isNumber: true, cell: (trade) => String(trade.id) },
  order: { title: 'Order', fit: 'shrinks', cell: (trade) => trade.order },
  price: {
    title: 'Price',
    isNumber: true,
    cell: (trade) => priceText(trade.instrument, trade.price),
  },
  fee: { title: 'Fee', isNumber: true, cell: (trade) => <Sum value={trade.fee} /> },
  liquidity: { title: 'Liquidity', cell: (trade) => trade.liquidity },
  revision: { title: 'Revision', cell: revisionText },
} satisfies Columns<Revisable, string>

export const positionColumn = {
  side: { title: 'Side', cell: (position) => <LongOrShort amount={position.amount} /> },
  price: {
    title: 'Average cost',
    isNumber: true,
    cell: ({ instrument, amount, price }) => (isZero(amount) ? '' : priceText(instrument, price)),
  },
  value: {
    title: 'Value',
    isNumber: true,
    cell: ({ amount, value }) => (isZero(amount) ? '' : <Sum value={value} />),
  },
  realized: { title: 'Realized', isNumber: true, cell: (row) => <Profit value={row.realized} /> },
} satisfies Columns<Position, string>
