// What a proxy has worked out from the traffic that passed through it.
import { useState } from 'preact/hooks'

import type { Order, Position } from '../api/types'
import { orderColumn, positionColumn, shared } from '../portfolio/columns'
import { usePolled } from '../state/hooks'
import { grouped } from '../text/decimal'
import { Segments } from '../ui/choices'
import { Panel } from '../ui/Panel'
import { Table } from '../ui/Table'

const maxOrders = 2000

export function Derived() {
  const positions = usePolled<Position>('positions')
  const [status, setStatus] = useState<'ACCEPTED' | 'SENT'>('ACCEPTED')
  const orders = {
    ACCEPTED: usePolled<Order>('orders', { status: 'ACCEPTED', limit: maxOrders }).rows,
    SENT: usePolled<Order>('orders', { status: 'SENT', limit: maxOrders }).rows,
  }
  const count = (rows?: Order[]) =>
    rows ? ` ${grouped(rows.length)}${rows.length === maxOrders ? '+' : ''}` : ''
  const tools = (
    <Segments
      label="Orders shown"
      value={status}
      onChange={setStatus}
      options={[
        ['ACCEPTED', `Open${count(orders.ACCEPTED)}`],
        ['SENT', `Unanswered${count(orders.SENT)}`],
      ]}
    />
  )
  return (
    <div class="derived">
      <Panel title="Positions" area="positions">
        <Table<Position>
          label="Positions"
          rows={positions.rows}
          empty="No trade has passed through."
          columns={[
            shared.account,
            shared.instrument,
            positionColumn.side,
            shared.amount,
            positionColumn.price,
            positionColumn.realized,
          ]}
        />
      </Panel>
      <Panel title="Orders" area="orders" tools={tools}>
        <Table<Order>
          label={status === 'SENT' ? 'Unanswered orders' : 'Open orders'}
          rows={orders[status]}
          empty="None has been seen."
          columns={[
            shared.account,
            orderColumn.id,
            shared.instrument,
            shared.side,
            shared.amount,
            orderColumn.left,
            orderColumn.price,
          ]}
        />
      </Panel>
    </div>
  )
}
