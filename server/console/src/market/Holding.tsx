// The account's position in the chosen instrument.
import { useEffect } from 'preact/hooks'

import type { Instrument, Position } from '../api/types'
import { usePolled } from '../state/hooks'
import { isZero } from '../text/decimal'
import { visible } from '../text/format'
import { LongOrShort, priceText, Profit, sizeText } from '../ui/figures'
import { Panel } from '../ui/Panel'

interface Props {
  account: string
  instrument: Instrument
  /** A new one is the sign to read the position again at once. */
  lastFillId?: number
}

export function Holding({ account, instrument: { symbol, currency }, lastFillId }: Props) {
  const { rows, refresh } = usePolled<Position>('positions', { account, instrument: symbol })
  useEffect(refresh, [refresh, lastFillId])
  if (!rows) {
    return (
      <Panel title="Position" area="holding">
        <p class="empty">Loading…</p>
      </Panel>
    )
  }
  const { amount = '0', price, realized = '0', unrealized } = rows[0] ?? {}
  const isFlat = isZero(amount)
  const size = (
    <b class="push">
      <LongOrShort amount={amount} /> {!isFlat && sizeText(amount)}
    </b>
  )
  return (
    <Panel title="Position" area="holding" tools={size}>
      <dl>
        <dt>Average cost</dt>
        <dd>{isFlat ? '–' : priceText(symbol, price)}</dd>
        <dt>Unrealized, {visible(currency)}</dt>
        <dd>
          <Profit value={isFlat ? '0' : unrealized} />
        </dd>
        <dt>Realized, {visible(currency)}</dt>
        <dd>
          <Profit value={realized} />
        </dd>
      </dl>
    </Panel>
  )
}
