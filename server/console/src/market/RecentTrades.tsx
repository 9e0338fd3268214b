// The instrument's tape, or its clients' side of each trade.
import { useState } from 'preact/hooks'

import type { Print, Trade } from '../api/types'
import { shared, tradeColumn } from '../portfolio/columns'
import type { Live } from '../state/history'
import { clock } from '../state/server'
import { sideOf } from '../text/decimal'
import { dateAndTime } from '../text/format'
import { Segments } from '../ui/choices'
import { priceText, SideOf, sizeText } from '../ui/figures'
import { Panel, SampledNote } from '../ui/Panel'
import { type Column, Table } from '../ui/Table'

const lists = [
  ['tape', 'Tape'],
  ['clients', 'Clients'],
] as const

/** With the month and the day, unless it is today on the exchange's clock. */
function briefTime({ time }: { time: number }): string {
  const [text, now] = [dateAndTime(time), dateAndTime(clock.value?.time ?? NaN)]
  return text.slice(text.slice(0, 10) === now.slice(0, 10) ? 11 : 5)
}

const printColumns: Column<Print>[] = [
  { title: 'Time', cell: briefTime },
  { title: 'Taker', cell: ({ amount }) => <SideOf amount={amount} /> },
  { title: 'Amount', isNumber: true, cell: ({ amount }) => sizeText(amount) },
  {
    title: 'Price',
    isNumber: true,
    cell: ({ instrument, amount, price }) => (
      <span class={sideOf(amount)}>{priceText(instrument, price)}</span>
    ),
  },
]

export function RecentTrades({ tape, trades }: { tape: Live<Print>; trades: Live<Trade> }) {
  const [shown, setShown] = useState<'tape' | 'clients'>('tape')
  const tools = (
    <>
      <SampledNote isSampled={(shown === 'tape' ? tape : trades).isSampled} />
      <span class="push" />
      <Segments label="Trades shown" value={shown} options={lists} onChange={setShown} />
    </>
  )
  return (
    <Panel title="Trades" area="trades" tools={tools}>
      {shown === 'tape' ? (
        <Table<Print>
          key={shown}
          label="Tape"
          rows={tape.rows}
          empty="Nothing is on the tape yet."
          columns={printColumns}
        />
      ) : (
        <Table<Trade>
          key={shown}
          label="Clients' trades"
          rows={trades.rows}
          empty="No client has traded it yet."
          columns={[
            { title: 'Time', cell: briefTime },
            shared.side,
            shared.amount,
            tradeColumn.price,
          ]}
        />
      )}
    </Panel>
  )
}
