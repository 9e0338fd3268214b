// Positions, orders and trades, of one account or all, and a funded account's money.
import { signal } from '@preact/signals'

import { useOrders, useTrades } from '../state/history'
import { accountNamed, accountOptions } from '../state/market'
import { type Revisable, withFates } from '../state/revisions'
import { AccountTags } from '../ui/AccountTags'
import { ActionButton } from '../ui/ActionButton'
import { Picker } from '../ui/choices'
import { openDialog } from '../ui/Dialog'
import { Panel, SampledNote } from '../ui/Panel'
import { Table } from '../ui/Table'
import { Balances } from './Balances'
import { shared, tradeColumn } from './columns'
import { exportTrades } from './export'
import { Ledger } from './Ledger'
import { Orders } from './Orders'
import { Positions } from './Positions'
import { ReconcileDialog } from './ReconcileDialog'

const scope = signal('')

export function PortfolioView() {
  const chosen = accountNamed(scope.value)
  const account = chosen?.name
  const orders = useOrders(account)
  const trades = useTrades({ account })
  const tradeTools = (
    <>
      <SampledNote isSampled={trades.isSampled} />
      <ActionButton class="push" action={() => exportTrades({ account })}>
        Export CSV
      </ActionButton>
    </>
  )
  return (
    <div class={`view portfolio ${chosen?.funded ? 'funded' : ''}`}>
      <div class="toolbar">
        <Picker
          label="Account"
          value={account ?? ''}
          options={[['', 'All accounts'], ...accountOptions.value]}
          onChange={(name) => (scope.value = name)}
        />
        <AccountTags name={account} />
        <button
          class="push"
          onClick={() => (openDialog.value = <ReconcileDialog account={account} />)}
        >
          Reconcile…
        </button>
      </div>
      {chosen?.funded && <Balances account={chosen} />}
      {chosen?.funded && <Ledger account={chosen.name} />}
      <Positions account={account} orders={orders} lastTradeId={trades.rows?.[0]?.id} />
      <Orders account={account} orders={orders} />
      <Panel title="Trades" area="trades" tools={tradeTools}>
        <Table<Revisable>
          label="Trades"
          rows={trades.rows && withFates(trades.rows)}
          empty="No trades yet."
          columns={[
            tradeColumn.time,
            shared.account,
            tradeColumn.order,
            shared.instrument,
            shared.side,
            shared.amount,
            tradeColumn.price,
            tradeColumn.fee,
            tradeColumn.liquidity,
            tradeColumn.id,
            !!trades.rows?.some(({ revises }) => revises) && tradeColumn.revision,
          ]}
        />
      </Panel>
    </div>
  )
}
