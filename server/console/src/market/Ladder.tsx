// The book's best levels, asks above bids. A level is a button that fills in the ticket.
import Big from 'big.js'

import type { Book, Decimal, Instrument, Level, Order, Side } from '../api/types'
import { isResting } from '../state/history'
import {
  decimalsOf,
  difference,
  grouped,
  isZero,
  padded,
  sideOf,
  sizeOf,
  sum,
} from '../text/decimal'
import { priceText } from '../ui/figures'
import { Panel } from '../ui/Panel'
import { AuctionBand } from './AuctionBand'

interface Props {
  book?: Book
  orders: Order[]
  /** With the side that would trade with the level. */
  onPick: (side: Side, price: Decimal, volume: Decimal) => void
}

function Levels({ book, orders, onPick, side }: Required<Props> & { side: Side }) {
  const levels = side === 'buy' ? book.bids : book.asks
  const name = side === 'buy' ? 'Bid' : 'Ask'
  const volumes = [...book.bids, ...book.asks].map(({ v }) => v)
  const largest = Math.max(...volumes.map(Number))
  const decimals = Math.max(...volumes.map(decimalsOf))
  const resting = orders.filter(
    (order) =>
      order.instrument === book.instrument && isResting(order) && sideOf(order.amount) === side,
  )
  const isCrossing = (price: Decimal) =>
    book.indicative !== undefined && Big(price)[side === 'buy' ? 'gte' : 'lte'](book.indicative.p)

  function row({ p, v }: Level, place: number) {
    const price = priceText(book.instrument, p)
    const own = sum(resting.filter((order) => order.price === p).map(({ left }) => sizeOf(left)))
    return (
      // Keyed by place, so that the focus stays while prices move.
      <button
        key={place}
        class={isCrossing(p) ? 'crossing' : undefined}
        title={isCrossing(p) ? 'Reaches the indicative price' : undefined}
        style={{ '--share': `${(100 * Number(v)) / largest}%` }}
        onClick={() => onPick(side === 'buy' ? 'sell' : 'buy', price, v)}
      >
        <span class={side} data-label={name}>
          {price}
        </span>
        <span data-label="size">{grouped(padded(v, decimals))}</span>
        {!isZero(own) && (
          <span class="own" data-label="own">
            {grouped(own)}
          </span>
        )}
      </button>
    )
  }

  return (
    <div class={`levels ${name.toLowerCase()}s`}>
      {levels.map(row)}
      {levels.length === 0 && <p class="empty">No {name.toLowerCase()}s.</p>}
    </div>
  )
}

function Spread({ book: { instrument, bids, asks } }: { book: Book }) {
  const spread = bids[0] && asks[0] && difference(asks[0].p, bids[0].p)
  if (!spread || Big(spread).gt(0))
    return <span title="Spread">{priceText(instrument, spread)}</span>
  return (
    <b class="crossed">
      {isZero(spread) ? 'Locked' : `Crossed by ${priceText(instrument, sizeOf(spread))}`}
    </b>
  )
}

export function Ladder({ instrument, book, ...props }: Props & { instrument: Instrument }) {
  return (
    <Panel title="Depth" area="ladder">
      {!book && <p class="empty">Loading…</p>}
      {book && <AuctionBand instrument={instrument} book={book} />}
      {book && (
        <div class="ladder">
          <div class="heading" aria-hidden="true">
            <span>Own</span>
            <span>Price</span>
            <span>Size</span>
          </div>
          <Levels {...props} book={book} side="sell" />
          <div class="spread">
            <span class="sell">Asks ↑</span>
            <Spread book={book} />
            <span class="buy">Bids ↓</span>
          </div>
          <Levels {...props} book={book} side="buy" />
        </div>
      )}
    </Panel>
  )
}
