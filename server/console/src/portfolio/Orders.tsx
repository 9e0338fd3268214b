// Open and recent orders, which can be amended and cancelled as their account.
import { useState } from 'preact/hooks'

import type { Order } from '../api/types'
import { isOpen, isResting, type LiveOrders } from '../state/history'
import { isDropCopy } from '../state/market'
import { grouped } from '../text/decimal'
import { changeOrder } from '../trading/changes'
import { secrets } from '../trading/logins'
import { ActionButton } from '../ui/ActionButton'
import { Segments } from '../ui/choices'
import { openDialog } from '../ui/Dialog'
import { Panel, SampledNote } from '../ui/Panel'
import { Table } from '../ui/Table'
import { Ahead } from './Ahead'
import { AmendDialog } from './AmendDialog'
import { CancelAllDialog, CancelDialog } from './cancel-dialogs'
import { orderColumn, shared } from './columns'
import { exportOrders } from './export'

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
    if (secrets.value.has(order.account)) return changeOrder(order, { type: 'cancel' })
    openDialog.value = <CancelDialog order={order} />
  }

  // The exchange refuses a second request while one is pending.
  const buttons = (order: Order) =>
    isOpen(order) &&
    !order.pending && (
      <div class="buttons">
        <button onClick={() => (openDialog.value = <AmendDialog order={order} />)}>Amend</button>
        <ActionButton action={() => cancel(order)}>Cancel</ActionButton>
      </div>
    )

  // Another price is another queue. A busy exchange is spared the questions.
  const ahead = (order: Order) =>
    isResting(order) && !orders.isSampled && <Ahead key={order.price} of={order} />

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
      {account !== undefined && !isDropCopy(account) && (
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
          { title: 'Ahead', isNumber: true, cell: ahead },
          orderColumn.terms,
          orderColumn.status,
          { title: 'Actions', fit: 'pinned', cell: buttons },
        ]}
      />
    </Panel>
  )
}
