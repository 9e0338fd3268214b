// Open and recent orders, which can be amended and cancelled as their account.
import { useState } from 'preact/hooks'

import type { Order } from '../api/types'
import { isOpen, type LiveOrders } from '../state/history'
import { grouped } from '../text/decimal'
import { ActionButton } from '../ui/ActionButton'
import { Segments } from '../ui/choices'
import { openDialog } from '../ui/Dialog'
import { Panel, SampledNote } from '../ui/Panel'
import { Table } from '../ui/Table'
import { orderColumn, shared } from './columns'
import { exportOrders } from './export'
import { AmendDialog, CancelAllDialog, CancelDialog, cancelOrder, hasSecret } from './order-dialogs'

interface Props {
  /** Whose they are, if they are one account's. */
  account?: string
  orders: LiveOrders
  /** Leaves out the columns that there is no room for beside the market. */
  isBrief?: boolean
}

export function Orders({ account, orders, isBrief }: Props) {
  const [shown, setShown] = useState<'open' | 'recent'>(isBrief ? 'open' : 'recent')
  const open = orders.rows?.filter(isOpen)

  async function cancel(order: Order) {
    if (hasSecret(order.account)) return cancelOrder(order)
    openDialog.value = <CancelDialog order={order} />
  }

  const buttons = (order: Order) =>
    isOpen(order) && (
      <div class="buttons">
        <button onClick={() => (openDialog.value = <AmendDialog order={order} />)}>Amend</button>
        <ActionButton action={() => cancel(order)}>Cancel</ActionButton>
      </div>
    )

  const tools = (
    <>
      <Segments
        label="Orders shown"
        value={shown}
        onChange={setShown}
        options={[
          ['open', open ? `Open ${grouped(open.length)}${orders.isPartial ? '+' : ''}` : 'Open'],
          ['recent', 'All recent'],
        ]}
      />
      <SampledNote isSampled={orders.isSampled} />
      <span class="push" />
      {account !== undefined && (
        <button onClick={() => (openDialog.value = <CancelAllDialog account={account} />)}>
          Cancel all…
        </button>
      )}
      <ActionButton
        action={() => exportOrders({ account, status: shown === 'open' ? shown : undefined })}
      >
        Export CSV
      </ActionButton>
    </>
  )

  return (
    <Panel title="Orders" area="orders" tools={tools}>
      <Table<Order>
        label="Orders"
        rows={shown === 'open' ? open : orders.rows}
        empty={shown === 'open' ? 'No open orders.' : 'No orders yet.'}
        columns={[
          !isBrief && orderColumn.time,
          !isBrief && shared.account,
          orderColumn.id,
          shared.instrument,
          shared.side,
          shared.amount,
          orderColumn.filled,
          orderColumn.price,
          orderColumn.terms,
          orderColumn.status,
          { title: 'Actions', fit: 'pinned', cell: buttons },
        ]}
      />
    </Panel>
  )
}
