// A funded account's balances by currency, and how much of its equity is margin.
import Big from 'big.js'

import type { Account, Balance } from '../api/types'
import { useBalances } from '../state/balances'
import { grouped, isZero } from '../text/decimal'
import { visible } from '../text/format'
import { openDialog } from '../ui/Dialog'
import { Sum } from '../ui/figures'
import { Panel } from '../ui/Panel'
import { type Column, Table } from '../ui/Table'
import { TransferDialog } from './TransferDialog'

type Row = Balance & { id: number; currency: string }

const sums = {
  Cash: 'cash',
  Reserved: 'reserved',
  Margin: 'margin',
  Available: 'available',
  Equity: 'equity',
  Fees: 'fees',
} as const

const columns: Column<Row>[] = [
  { title: 'Currency', cell: (row) => row.currency },
  ...Object.entries(sums).map(([title, key]) => ({
    title,
    isNumber: true,
    cell: (row: Row) => <Sum value={row[key]} />,
  })),
]

function MarginUse({ currency, margin, equity, maintenance, margin_call }: Row) {
  const percent = Big(equity).gt(0) ? Big(margin).times(100).div(equity).toFixed(0) : undefined
  const share = Math.min(100, Number(percent ?? 100))
  const text = percent ? `${grouped(percent)}% of equity` : 'no equity is left'
  return (
    <li class={margin_call ? 'called' : share === 100 ? 'spent' : undefined}>
      <b>{visible(currency)}</b> margin in use{' '}
      <span
        class="meter"
        role="meter"
        aria-label={`${currency} margin in use`}
        aria-valuenow={share}
        aria-valuetext={text}
        style={{ '--share': `${share}%` }}
      />
      <b>{text}</b> call below <Sum value={maintenance} />
    </li>
  )
}

export function Balances({ account }: { account: Account }) {
  const own = account.currency
  const balances = useBalances(account)
  const rows =
    balances &&
    Object.entries(balances)
      .map(([currency, balance], id) => ({ ...balance, id, currency }))
      .sort((one, other) => Number(other.currency === own) - Number(one.currency === own))
  const currencies = rows?.map(({ currency }) => currency) ?? []
  // The row of the account's own currency has the others' margin too.
  const margined = (rows ?? []).filter(
    (row) => !isZero(row.margin) && (!own || row.currency === own || row.margin_call),
  )
  const transfer = () =>
    (openDialog.value = <TransferDialog account={account.name} held={currencies} />)
  const tools = (
    <>
      {rows?.some((row) => row.margin_call) && (
        <span class="tag alarm" role="alert">
          Margin call{account.liquidate && ': liquidating'}
        </span>
      )}
      {own && currencies.length > 1 && (
        <span class="muted" title="Converted, in all but Cash and Fees">
          {visible(own)} includes the others
        </span>
      )}
      <button class="push" disabled={!rows} onClick={transfer}>
        Transfer…
      </button>
    </>
  )
  return (
    <Panel title="Balances" area="balances" tools={tools}>
      <Table<Row> label="Balances" rows={rows} empty="No cash yet." columns={columns} />
      {margined.length > 0 && (
        <ul class="totals" aria-label="Margin">
          {margined.map((row) => (
            <MarginUse key={row.currency} {...row} />
          ))}
        </ul>
      )}
    </Panel>
  )
}
