// An instrument's state, and how long its auction has to go.
import type { Auction, AuctionKind, Instrument } from '../api/types'
import { useExchangeTime } from '../state/hooks'
import { countdown, dateAndTime } from '../text/format'

export const auctionNames: Record<AuctionKind, string> = {
  open: 'opening auction',
  close: 'closing auction',
  intraday: 'intraday auction',
  volatility: 'volatility auction',
}

export function TimeLeft({ of: { ends } }: { of: Auction }) {
  return <>{countdown(ends - useExchangeTime())}</>
}

/** Nothing for an open market. Where room is short, an auction's kind is left to the tooltip. */
export function StateTag({ of: { state, auction } }: { of: Instrument }) {
  if (state === 'open') return null
  if (state !== 'auction' || !auction) return <span class="tag warning">{state}</span>
  const name = auctionNames[auction.kind]
  return (
    <span class="tag auction" title={`The ${name} ends at ${dateAndTime(auction.ends)} UTC`}>
      <span class="kind">{name.replace('auction', '')}</span>
      auction <TimeLeft of={auction} />
    </span>
  )
}
