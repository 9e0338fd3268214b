// Holdings, with the quantity that open orders could add to them, and profit by currency.
import { useEffect } from 'preact/hooks'

import type { Decimal, Order, Position, Side } from '../api/types'
import { isOpen, type LiveOrders } from '../state/history'
import { usePolled } from '../state/hooks'
import { instruments } from '../state/market'
import { isZero, sideOf, sum } from '../text/decimal'
import { visible } from '../text/format'
import { ActionButton } from '../ui/ActionButton'
import { Profit, sizeText } from '../ui/figures'
import { Panel } from '../ui/Panel'
import { type Column, Table } from '../ui/Table'
import { positionColumn, shared } from './columns'
import { exportPositions } from './export'

type Exposure = Position & Record<Side, Decimal[]>

/** Open orders make a row even where nothing has traded yet. */
function exposures(positions: Position[], orders: Order[]): Exposure[] {
  const keyOf = (row: Position | Order) => JSON.stringify([row.account, row.instrument])
  const rows = new Map<string, Exposure>(
    positions.map((position) => [keyOf(position), { ...position, buy: [], sell: [] }]),
  )
  for (const order of orders.filter(isOpen)) {
    const { id, account, instrument } = order
    const currency = instruments.value.get(instrument)?.currency
    const flat = { id: -id, account, instrument, currency, amount: '0', price: '0', realized: '0' }
    const row = rows.get(keyOf(order)) ?? { ...flat, unrealized: '0', buy: [], sell: [] }
    row[sideOf(order.amount)].push(order.left)
    rows.set(keyOf(order), row)
  }
  return [...rows].sort(([one], [other]) => one.localeCompare(other)).map(([, row]) => row)
}

function openColumn(title: string, side: Side, isPartial: boolean): Column<Exposure> {
  const cell = (row: Exposure) => {
    const total = sum(row[side])
    return isZero(total) ? '' : `${isPartial ? '≥ ' : ''}${sizeText(total)}`
  }
  return { title, isNumber: true, cell }
}

function Totals({ positions }: { positions: Position[] }) {
  const currencies = [...new Set(positions.map(({ currency }) => currency ?? ''))].sort()
  const total = (currency: string, key: 'realized' | 'unrealized') =>
    sum(positions.filter((each) => each.currency === currency).map((each) => each[key] ?? '0'))
  return (
    <ul class="totals" aria-label="Profit by currency">
      {currencies.map((currency) => (
        <li key={currency}>
          <b>{visible(currency)}</b> realized <Profit value={total(currency, 'realized')} />{' '}
          unrealized <Profit value={total(currency, 'unrealized')} />
        </li>
      ))}
    </ul>
  )
}

interface Props {
  account?: string
  orders: LiveOrders
  /** A new one is the sign to read the positions again at once. */
  lastTradeId?: number
}

export function Positions({ account, orders, lastTradeId }: Props) {
  const { rows, refresh } = usePolled<Position>('positions', { account })
  useEffect(refresh, [refresh, lastTradeId])
  const tools = (
    <ActionButton class="push" action={() => exportPositions({ account })}>
      Export CSV
    </ActionButton>
  )
  return (
    <Panel title="Positions" area="positions" tools={tools}>
      <Table<Exposure>
        label="Positions"
        rows={rows && orders.rows && exposures(rows, orders.rows)}
        empty="No positions or open orders."
        columns={[
          shared.account,
          shared.instrument,
          positionColumn.side,
          shared.amount,
          positionColumn.price,
          positionColumn.value,
          openColumn('Open to buy', 'buy', orders.isPartial),
          openColumn('Open to sell', 'sell', orders.isPartial),
          positionColumn.realized,
          { title: 'Unrealized', isNumber: true, cell: (row) => <Profit value={row.unrealized} /> },
          { title: 'Currency', cell: (row) => row.currency },
        ]}
      />
      {rows && rows.length > 0 && <Totals positions={rows} />}
    </Panel>
  )
}
