// What the ticket's orders would cost. Its rows are always there, so that the button stays put.
import Big from 'big.js'
import type { ComponentChildren } from 'preact'

import type { Account, Decimal, Instrument, Order, Position, Side } from '../api/types'
import { useBalances } from '../state/balances'
import { isOpen } from '../state/history'
import { accountNamed, books } from '../state/market'
import { difference, sideOf, sizeOf, sum } from '../text/decimal'
import { visible } from '../text/format'
import { estimate, estimateWaiting, type Plan } from '../trading/costs'
import { ordersOf, shapeOf, type TicketValues } from '../trading/orders'
import { converted, pairOf } from '../trading/rates'
import { sizeText, Sum } from '../ui/figures'

interface Props {
  account: string
  instrument: Instrument
  values: TicketValues
  orders: Order[]
  positions?: Position[]
}

/** Nothing while the ticket is incomplete. A stop order counts at its stop. */
function typedOrders(symbol: string, values: TicketValues) {
  try {
    const orders = ordersOf(symbol, { ...values, id: 'unsent' })
    const size = sizeOf(orders[0]?.amount ?? '0')
    const prices = orders.map(({ price, instructions }) => price ?? instructions?.stop_price)
    const isPositive = [size, ...prices].every((each) => each === undefined || Big(each).gt(0))
    return isPositive ? { size, prices } : undefined
  } catch {
    return undefined
  }
}

/** What is left of the position to close, after the orders that are open on this side. */
function reducibleBy(side: Side, { instrument, orders, positions }: Props): Decimal {
  const held = positions?.[0]?.amount ?? '0'
  const offered = orders
    .filter((order) => order.instrument === instrument.symbol && isOpen(order))
    .filter((order) => sideOf(order.amount) === side)
    .map((order) => sizeOf(order.left))
  const left = difference(sideOf(held) === side ? '0' : sizeOf(held), sum(offered))
  return left.startsWith('-') ? '0' : left
}

function costOf(plan: Plan, values: TicketValues) {
  const [present, indicative] = [plan.instrument.auction, plan.book?.indicative]
  const { auction: wanted } = shapeOf(values)
  if (values.type !== 'market' || !(wanted ?? present)) return estimate(plan)
  return estimateWaiting(plan, !wanted || wanted === present?.kind ? indicative?.p : undefined)
}

interface LineProps {
  label: string
  unit: string
  isShort?: boolean
  children: ComponentChildren
}

function Line({ label, unit, isShort, children }: LineProps) {
  return (
    <>
      <dt class={isShort ? 'refusal' : undefined}>{isShort ? 'Has only' : label}</dt>
      <dd class={isShort ? 'refusal' : undefined}>
        {children} <span class="muted">{visible(unit)}</span>
      </dd>
    </>
  )
}

interface FundsProps {
  account: Account
  currency: string
  needed?: Decimal
  sign: string
}

/** In the account's own currency, if the instrument's counts towards that. */
function Funds({ account, currency, needed, sign }: FundsProps) {
  const balances = useBalances(account)
  const own = account.currency ?? currency
  const pair = own === currency ? undefined : pairOf(own, currency)
  const pool = pair ? own : currency
  const wanted = needed && pair ? converted(needed, currency, pair) : needed
  const available = balances && (balances[pool]?.available ?? '0')
  const isShort = !!wanted && !!available && Big(wanted).gt(0) && Big(wanted).gt(available)
  return (
    <>
      <Line label="Needs" unit={needed && !wanted ? currency : pool}>
        {sign}
        <Sum value={wanted ?? needed} />
      </Line>
      <Line label="Available" unit={pool} isShort={isShort}>
        <Sum value={available} />
      </Line>
    </>
  )
}

/** For a sale without margin, which needs the holding and no cash. */
function Stock({ symbol, sold, free }: { symbol: string; sold?: Decimal; free?: Decimal }) {
  const text = (size?: Decimal) => (size ? sizeText(size) : <span class="muted">–</span>)
  return (
    <>
      <Line label="Needs" unit={symbol}>
        {text(sold)}
      </Line>
      <Line label="Available" unit={symbol} isShort={!!sold && !!free && Big(sold).gt(free)}>
        {text(free)}
      </Line>
    </>
  )
}

export function Cost(props: Props) {
  const { instrument, values, positions } = props
  const { symbol, currency } = instrument
  const account = accountNamed(props.account)
  const side = values.side as Side
  const typed = typedOrders(symbol, values)
  const reducible = reducibleBy(side, props)
  const [fees, book] = [account?.fees ?? instrument.fees, books.value.get(symbol)]
  const isStop = values.type === 'stop' || values.type === 'stop_limit'
  const plan = typed && { instrument, fees, book, side, reducible, isStop, ...typed }
  const cost = plan && costOf(plan, values)
  const isAtMarket = values.type === 'market' || values.type === 'stop'
  const sign = cost?.isPartial ? '≥ ' : cost && isAtMarket ? '≈ ' : ''
  const sold = typed && Big(typed.size).times(typed.prices.length).toFixed()
  return (
    <dl class="cost" aria-label="Cost">
      <Line label="Value" unit={currency}>
        {sign}
        <Sum value={cost?.value} />
      </Line>
      <Line label="Taker fee" unit={currency}>
        {fees && sign}
        <Sum value={cost?.fee} />
      </Line>
      {account?.funded &&
        (side === 'sell' && !instrument.margin ? (
          <Stock symbol={symbol} sold={sold} free={positions && reducible} />
        ) : (
          <Funds {...{ account, currency, sign }} needed={cost?.needed} />
        ))}
    </dl>
  )
}
