// Sides, prices, sums and profit. A word or a sign always says what the colour says.
import type { Decimal } from '../api/types'
import { priceDecimals } from '../state/market'
import { grouped, isZero, padded, sideOf, sizeOf } from '../text/decimal'

export const sideNames = { buy: '▲ Buy', sell: '▼ Sell' }

export function SideOf({ amount }: { amount: Decimal }) {
  return <span class={sideOf(amount)}>{sideNames[sideOf(amount)]}</span>
}

export function LongOrShort({ amount }: { amount: Decimal }) {
  if (isZero(amount)) return <span class="muted">Flat</span>
  return <span class={sideOf(amount)}>{sideOf(amount) === 'buy' ? '▲ Long' : '▼ Short'}</span>
}

export const sizeText = (amount: Decimal) => grouped(sizeOf(amount))

export function priceText(symbol: string, price: Decimal | undefined): string {
  return price === undefined ? '' : padded(price, priceDecimals(symbol))
}

/** In full, with the digits past the cents toned down. */
export function Profit({ value }: { value: Decimal | undefined }) {
  if (value === undefined) return <span class="muted">–</span>
  if (isZero(value)) return <span class="muted">0.00</span>
  const isLoss = value.startsWith('-')
  const text = `${isLoss ? '' : '+'}${grouped(padded(value, 2))}`
  const cents = text.indexOf('.') + 3
  return (
    <span class={isLoss ? 'loss' : 'gain'} title={text}>
      {text.slice(0, cents)}
      <small>{text.slice(cents)}</small>
    </span>
  )
}

/** As Profit, without its colour. A large sum leaves a long fraction to its tooltip. */
export function Sum({ value }: { value: Decimal | undefined }) {
  if (value === undefined) return <span class="muted">–</span>
  if (isZero(value)) return <span class="muted">0.00</span>
  const text = grouped(padded(value, 2))
  const cents = text.indexOf('.') + 3
  const isCut = text.includes(',') && text.length > cents + 2
  return (
    <span title={text}>
      {text.slice(0, cents)}
      <small>{isCut ? '…' : text.slice(cents)}</small>
    </span>
  )
}
