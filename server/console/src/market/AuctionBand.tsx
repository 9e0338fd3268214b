// The auction that is on, and what would trade if it ended now.
import type { Book, Decimal, Instrument } from '../api/types'
import { isZero, sideOf } from '../text/decimal'
import { priceText, sizeText } from '../ui/figures'
import { auctionNames, TimeLeft } from '../ui/phases'

function Imbalance({ amount }: { amount: Decimal }) {
  if (isZero(amount)) return <>none</>
  const side = sideOf(amount)
  return (
    <span class={side}>
      {sizeText(amount)} more {side === 'buy' ? 'bid' : 'offered'}
    </span>
  )
}

/** The phase is the instrument's, since the stream sends no book for a halt. */
export function AuctionBand({ instrument, book }: { instrument: Instrument; book: Book }) {
  const { symbol, state, auction } = instrument
  const { indicative } = book
  if (!auction) return null
  return (
    <div class="band" role="group" aria-label="Auction">
      <p>
        <b>{auctionNames[auction.kind]}</b>{' '}
        {state === 'auction' ? (
          <span>
            <TimeLeft of={auction} /> left
          </span>
        ) : (
          <span>{state}</span>
        )}
      </p>
      <dl>
        <dt>Indicative price</dt>
        <dd>{indicative ? <b>{priceText(symbol, indicative.p)}</b> : 'nothing crosses'}</dd>
        <dt>Volume</dt>
        <dd>{indicative ? sizeText(indicative.v) : '–'}</dd>
        <dt>Imbalance</dt>
        <dd>{indicative ? <Imbalance amount={indicative.imbalance} /> : '–'}</dd>
      </dl>
    </div>
  )
}
