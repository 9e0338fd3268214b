// What the ticket says of the orders that it sent last. It follows them through the exchange's own
// record, since a first reply may be overtaken at once, or be lost to a rule.
import type { Order, Trade } from '../api/types'
import { awaitedBy } from '../state/auctions'
import { isOpen } from '../state/history'
import { difference, grouped, isZero, sideOf, sum } from '../text/decimal'
import { counted } from '../text/format'
import { priceText, sizeText } from '../ui/figures'
import type { Outcome } from '../ui/form-state'

export interface Sent {
  account: string
  ids: string[]
  /** The latest that is known of each, by id. */
  orders: Map<string, Order>
  /** Rows from before, whose ids an order may have tried to use again. */
  earlier: Set<number>
  /** How many have had no reply, and why. */
  unanswered: number
  silence?: string
  /** The exchange's count of them at the time. */
  resets: number
}

export function learn({ account, ids, orders, earlier }: Sent, rows: Order[]): void {
  const wanted = new Set(ids)
  for (const row of rows) {
    const known = orders.get(row.order)
    const isStale = known && !isOpen(known) && isOpen(row)
    if (row.account === account && wanted.has(row.order) && !earlier.has(row.id) && !isStale) {
      orders.set(row.order, row)
    }
  }
}

const endings: Record<string, string> = {
  requested: 'cancelled',
  expired: 'cancelled: it has expired',
  unfilled: 'dropped',
  done_for_day: 'ended with its day',
  busted: 'cancelled: its trade was busted',
  unsolicited: 'cancelled by the exchange',
  self_trade: 'cancelled: it would have traded with this account’s own order',
  post_only: 'cancelled: it is post only, and would have traded',
  insufficient_funds: 'cancelled: the account cannot pay for it',
  liquidation: 'cancelled: the account is being liquidated',
}

function endingOf({ status, reason = '' }: Order): string {
  return endings[reason] ?? `${status.toLowerCase()}${reason && `: ${reason}`}`
}

/** With its price, if that is one and all its trades are in. */
function fillOf({ order, account, instrument, amount, filled }: Order, trades: Trade[]): string {
  const own = trades.filter((trade) => trade.order === order && trade.account === account)
  const [price, ...others] = new Set(own.map((trade) => trade.price))
  const isPriced = others.length === 0 && sum(own.map((trade) => trade.amount)) === filled
  const verb = sideOf(amount) === 'buy' ? 'bought' : 'sold'
  return `${verb} ${sizeText(filled)}${isPriced ? ` at ${priceText(instrument, price)}` : ''}`
}

function waitOf(order: Order): string | undefined {
  if (order.done_for_day) return 'done for the day'
  if (order.held) return 'held by a rule'
  if (order.triggered === false) return 'not yet triggered'
  const awaited = awaitedBy(order)
  return awaited && `waiting for the ${awaited}`
}

function fateOf(order: Order, trades: Trade[]): string {
  if (order.pending === 'order') return 'is pending'
  const waiting = waitOf(order)
  if (isZero(order.filled)) {
    return isOpen(order) ? `accepted${waiting ? `, and ${waiting}` : ''}` : `was ${endingOf(order)}`
  }
  const left = difference(order.amount, order.filled)
  const ending = isOpen(order) ? `is ${waiting || 'open'}` : `was ${endingOf(order)}`
  const remainder = isZero(left) ? '' : `; the remaining ${sizeText(left)} ${ending}`
  return fillOf(order, trades) + remainder
}

function tallyOf({ ids, orders }: Sent): string {
  const known = [...orders.values()]
  const count = (status: Order['status']) => known.filter((each) => each.status === status).length
  const ends = (['FILLED', 'CANCELLED', 'REJECTED'] as const)
    .filter((status) => count(status) > 0)
    .map((status) => `${grouped(count(status))} ${status.toLowerCase()}`)
  const pending = known.filter((each) => each.pending === 'order').length
  // A pending order that is refused was never accepted.
  if (pending > 0 || count('REJECTED') > 0) {
    const open = count('ACCEPTED') - pending
    const states = [pending && `${grouped(pending)} pending`, open && `${grouped(open)} open`]
    return `${counted(ids.length, 'order')} sent: ${[...states, ...ends].filter(Boolean).join(', ')}.`
  }
  const since =
    ends.length > 0 ? `; since then ${known.length < ids.length ? 'at least ' : ''}` : ''
  return `${counted(ids.length, 'order')} accepted${since}${ends.join(', ')}.`
}

export function answerTo(sent: Sent, trades: Trade[]): Outcome {
  const { ids, orders, unanswered, silence } = sent
  if (unanswered > 0 && orders.size < ids.length) {
    const several = `${grouped(unanswered)} of ${counted(ids.length, 'order')}`
    return {
      text: `${ids.length > 1 ? several : `Order ${ids[0]}`} got ${silence}`,
      isRefusal: true,
    }
  }
  if (ids.length > 1) return { text: tallyOf(sent), isRefusal: false }
  const [order] = orders.values()
  const fate = order ? fateOf(order, trades) : 'was sent, and answered'
  return { text: `Order ${ids[0]} ${fate}.`, isRefusal: order?.status === 'REJECTED' }
}
