// One instrument's market, with the ticket and the account's orders.
import { useEffect, useMemo } from 'preact/hooks'

import type { Decimal, Instrument, Position, Side } from '../api/types'
import { Orders } from '../portfolio/Orders'
import { useOrders, useTrades } from '../state/history'
import { usePolled } from '../state/hooks'
import { books, instrument as chosenInstrument, isListed } from '../state/market'
import { useTape } from '../state/tape'
import { trader } from '../trading/logins'
import { blankTicket } from '../trading/orders'
import { useForm } from '../ui/form-state'
import { useShortcuts } from '../ui/shortcuts'
import { Chart } from './Chart'
import { Holding } from './Holding'
import { Instruments } from './Instruments'
import { Ladder } from './Ladder'
import { RecentTrades } from './RecentTrades'
import { Ticket } from './Ticket'

const none: never[] = []

function useTicket(symbol: string) {
  const form = useForm(blankTicket, `ticket ${symbol}`)
  const { set } = form

  const focusAmount = () =>
    form.element.current?.querySelector<HTMLInputElement>('[name=amount]')?.select()
  function begin(side: Side) {
    set({ side })
    focusAmount()
  }
  useShortcuts({ b: () => begin('buy'), s: () => begin('sell') })

  function pick(side: Side, price: Decimal, volume: Decimal) {
    const { values } = form
    const type = values.type === 'stop_limit' ? values.type : 'limit'
    set({ side, type, price, amount: values.amount || volume })
    focusAmount()
  }
  return { form, pick }
}

function Market({ instrument, account }: { instrument: Instrument; account: string }) {
  const { symbol } = instrument
  const book = books.value.get(symbol)
  const orders = useOrders(account)
  const trades = useTrades({ instrument: symbol })
  const tape = useTape(symbol)
  const fills = useMemo(
    () => trades.rows?.filter((trade) => trade.account === account) ?? [],
    [trades.rows, account],
  )
  const { rows: positions, refresh } = usePolled<Position>('positions', {
    account,
    instrument: symbol,
  })
  const lastFillId = fills[0]?.id
  useEffect(refresh, [refresh, lastFillId])
  const { form, pick } = useTicket(symbol)
  const known = { orders: orders.rows ?? none, trades: trades.rows ?? none }
  return (
    <div class="view market">
      <Instruments />
      <Chart {...{ instrument, book, tape, fills }} orders={known.orders} />
      <Ladder {...{ instrument, book }} orders={known.orders} onPick={pick} />
      <Ticket {...{ form, account, instrument, positions }} {...known} />
      <Holding instrument={instrument} positions={positions} />
      <RecentTrades tape={tape} trades={trades} />
      <Orders account={account} orders={orders} isBrief />
    </div>
  )
}

export function MarketView() {
  const [instrument, account] = [chosenInstrument.value, trader.value]
  if (instrument && account !== undefined) return <Market {...{ instrument, account }} />
  return (
    <p class="empty">
      {isListed.value
        ? 'Trading needs an instrument and an account that is no drop copy.'
        : 'Loading…'}
    </p>
  )
}
