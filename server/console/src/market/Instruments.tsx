// Every instrument with its best prices.
import type { Instrument } from '../api/types'
import { books, chooseInstrument, instrument, instruments } from '../state/market'
import { visible } from '../text/format'
import { priceText } from '../ui/figures'
import { Panel } from '../ui/Panel'
import { StateTag } from '../ui/phases'
import { type Column, Table } from '../ui/Table'

function best(title: string, side: 'bids' | 'asks'): Column<Instrument> {
  const cell = (each: Instrument) =>
    side === 'asks' && each.state !== 'open' ? (
      <StateTag of={each} />
    ) : (
      priceText(each.symbol, books.value.get(each.symbol)?.[side][0]?.p) || '–'
    )
  return { title, isNumber: true, cell }
}

export function Instruments() {
  return (
    <Panel title="Instruments" area="instruments">
      <Table<Instrument>
        label="Instruments"
        rows={[...instruments.value.values()]}
        empty="None is listed."
        selected={instrument.value?.id}
        onSelect={({ symbol }) => chooseInstrument(symbol)}
        columns={[
          {
            title: 'Symbol',
            fit: 'shrinks',
            cell: ({ symbol }) => <b title={symbol}>{visible(symbol)}</b>,
          },
          best('Bid', 'bids'),
          best('Ask', 'asks'),
        ]}
      />
    </Panel>
  )
}
