// Halts and resumes instruments.
import { post } from '../api/http'
import type { Instrument } from '../api/types'
import { instruments, isListed } from '../state/market'
import { ActionButton } from '../ui/ActionButton'
import { StateTag } from '../ui/figures'
import { Panel } from '../ui/Panel'
import { Table } from '../ui/Table'

async function haltOrResume({ symbol, halted }: Instrument): Promise<string> {
  await post(halted ? 'resume' : 'halt', { instrument: symbol })
  return `${symbol} ${halted ? 'resumed' : 'halted'}.`
}

export function Markets() {
  const toggle = (each: Instrument) => (
    <ActionButton action={() => haltOrResume(each)}>{each.halted ? 'Resume' : 'Halt'}</ActionButton>
  )
  const stateCell = ({ state }: Instrument) =>
    state === 'open' ? state : <StateTag state={state} />
  return (
    <Panel title="Halts" area="markets">
      <Table<Instrument>
        label="Halts"
        rows={isListed.value ? [...instruments.value.values()] : undefined}
        empty="No instrument is listed."
        columns={[
          { title: 'Instrument', fit: 'shrinks', cell: (each) => each.symbol },
          { title: 'Class', cell: (each) => each.class?.toUpperCase() },
          { title: 'State', cell: stateCell },
          { title: 'Actions', fit: 'pinned', cell: toggle },
        ]}
      />
    </Panel>
  )
}
