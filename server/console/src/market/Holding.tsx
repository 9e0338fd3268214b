// The account's position in the chosen instrument.
import type { Instrument, Position } from '../api/types'
import { isZero } from '../text/decimal'
import { visible } from '../text/format'
import { LongOrShort, priceText, Profit, sizeText } from '../ui/figures'
import { Panel } from '../ui/Panel'

interface Props {
  instrument: Instrument
  /** One or none; nothing until that is known. */
  positions?: Position[]
}

export function Holding({ instrument: { symbol, currency }, positions }: Props) {
  if (!positions) {
    return (
      <Panel title="Position" area="holding">
        <p class="empty">Loading…</p>
      </Panel>
    )
  }
  const { amount = '0', price, realized = '0', unrealized } = positions[0] ?? {}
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
