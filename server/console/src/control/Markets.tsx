// Each instrument's house and state, with halts, shocks and auctions.
import { post } from '../api/http'
import type { Instrument } from '../api/types'
import { chooseInstrument, instrument, instruments, isListed } from '../state/market'
import { ActionButton } from '../ui/ActionButton'
import { openDialog } from '../ui/Dialog'
import { Panel } from '../ui/Panel'
import { StateTag } from '../ui/phases'
import { Table } from '../ui/Table'
import { AuctionDialog, ShockDialog } from './market-dialogs'

async function haltOrResume({ symbol, halted }: Instrument): Promise<string> {
  await post(halted ? 'resume' : 'halt', { instrument: symbol })
  return `${symbol} ${halted ? 'resumed' : 'halted'}.`
}

function houseOf({ market, held }: Instrument): string {
  return held ? 'held' : (market?.kind ?? 'none')
}

export function Markets() {
  const chosen = instrument.value
  const toggle = (each: Instrument) => (
    <ActionButton action={() => haltOrResume(each)}>{each.halted ? 'Resume' : 'Halt'}</ActionButton>
  )
  const stateCell = (each: Instrument) =>
    each.state === 'open' ? each.state : <StateTag of={each} />
  const tools = chosen && (
    <>
      <span class="push" />
      <button onClick={() => (openDialog.value = <ShockDialog symbol={chosen.symbol} />)}>
        Shock…
      </button>
      <button onClick={() => (openDialog.value = <AuctionDialog symbol={chosen.symbol} />)}>
        Auction…
      </button>
    </>
  )
  return (
    <Panel title="Markets" area="markets" tools={tools}>
      <Table<Instrument>
        label="Markets"
        rows={isListed.value ? [...instruments.value.values()] : undefined}
        empty="No instrument is listed."
        selected={chosen?.id}
        onSelect={({ symbol }) => chooseInstrument(symbol)}
        columns={[
          { title: 'Instrument', fit: 'shrinks', cell: (each) => each.symbol },
          { title: 'Class', cell: (each) => each.class?.toUpperCase() },
          { title: 'House', cell: houseOf },
          { title: 'State', fit: 'shrinks', cell: stateCell },
          { title: 'Actions', fit: 'pinned', cell: toggle },
        ]}
      />
    </Panel>
  )
}
