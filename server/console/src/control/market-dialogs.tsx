// Starts a shock or an auction.
import { post } from '../api/http'
import type { AuctionKind, Instrument } from '../api/types'
import { symbols } from '../state/market'
import { dateAndTime } from '../text/format'
import { integerIn, numberIn } from '../text/typed-numbers'
import { required } from '../trading/orders'
import { Dialog } from '../ui/Dialog'
import { Field } from '../ui/form'
import { useForm } from '../ui/form-state'
import { auctionNames } from '../ui/phases'

const kinds: [AuctionKind, string][] = [
  ['intraday', 'Intraday'],
  ['open', 'Opening'],
  ['close', 'Closing'],
  ['volatility', 'Volatility'],
]

/** A share such as -7%, or a distance. */
function moveIn(text: string): string {
  const typed = text.trim().replace(/^\+(?=[\d.])/, '')
  const size = required(numberIn(typed.replace(/%$/, ''), 'move'), 'move')
  return typed.endsWith('%') ? `${size}%` : size
}

export function ShockDialog({ symbol }: { symbol: string }) {
  const blank = { move: '', over_ms: '', recover_ms: '', spread: '', liquidity: '' }
  const form = useForm({ instrument: symbol, ...blank })

  async function start() {
    const { values } = form
    const move = moveIn(values.move)
    await post('shock', {
      instrument: values.instrument,
      move,
      over_ms: integerIn(values.over_ms, 'over_ms'),
      recover_ms: integerIn(values.recover_ms, 'recover_ms'),
      spread: numberIn(values.spread, 'spread'),
      liquidity: numberIn(values.liquidity, 'liquidity'),
    })
    return `${values.instrument} shocked by ${move}.`
  }

  const number = { form, kind: 'number' } as const
  return (
    <Dialog title="Shock a market" form={form} verb="Shock" onSubmit={start}>
      <p class="wide">The house's prices move, and fill the orders that they reach.</p>
      <Field form={form} name="instrument" label="Instrument" options={symbols.value} />
      <Field {...number} name="move" label="Move" placeholder="-7%, or a distance" autofocus />
      <Field {...number} name="over_ms" label="Over (ms)" placeholder="at once" />
      <Field {...number} name="recover_ms" label="Recover over (ms)" placeholder="never" />
      <Field {...number} name="spread" label="Spread factor" placeholder="1" />
      <Field {...number} name="liquidity" label="Liquidity factor" placeholder="1" />
    </Dialog>
  )
}

export function AuctionDialog({ symbol }: { symbol: string }) {
  const form = useForm({ instrument: symbol, duration_ms: '60000', kind: 'intraday' })

  async function start() {
    const { instrument, kind, duration_ms } = form.values
    const body = { instrument, kind, duration_ms: integerIn(duration_ms, 'duration_ms') }
    const { auction } = await post<Instrument>('auction', body)
    if (!auction) return `The auction of ${instrument} has ended.`
    return `The ${auctionNames[auction.kind]} of ${instrument} ends at ${dateAndTime(auction.ends)}.`
  }

  return (
    <Dialog title="Start an auction" form={form} verb="Start" onSubmit={start}>
      <p class="wide">Orders gather without trading, and then uncross at one price. A halt ends.</p>
      <Field form={form} name="instrument" label="Instrument" options={symbols.value} isWide />
      <Field form={form} name="duration_ms" label="Duration (ms)" kind="number" autofocus />
      <Field form={form} name="kind" label="Kind" options={kinds} />
    </Dialog>
  )
}
