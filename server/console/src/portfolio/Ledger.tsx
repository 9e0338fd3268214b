// The latest changes to a funded account's cash.
import type { LedgerEntry } from '../api/types'
import { useLedger } from '../state/history'
import { exactTime } from '../text/format'
import { ActionButton } from '../ui/ActionButton'
import { Profit } from '../ui/figures'
import { Panel, SampledNote } from '../ui/Panel'
import { Table } from '../ui/Table'
import { exportLedger } from './export'

const causeOf = ({ instrument, trade }: LedgerEntry) => instrument && `${instrument} #${trade}`

export function Ledger({ account }: { account: string }) {
  const { rows, isSampled } = useLedger(account)
  const tools = (
    <>
      <SampledNote isSampled={isSampled} />
      <ActionButton class="push" action={() => exportLedger({ account })}>
        Export CSV
      </ActionButton>
    </>
  )
  return (
    <Panel title="Ledger" area="ledger" tools={tools}>
      <Table<LedgerEntry>
        label="Ledger"
        rows={rows}
        empty="No entries yet."
        columns={[
          { title: 'Time', fit: 'shrinks', cell: (entry) => exactTime(entry.time) },
          { title: 'Kind', cell: (entry) => entry.kind },
          { title: 'Trade', cell: causeOf },
          { title: 'Amount', isNumber: true, cell: (entry) => <Profit value={entry.amount} /> },
          { title: 'Currency', cell: (entry) => entry.currency },
        ]}
      />
    </Panel>
  )
}
