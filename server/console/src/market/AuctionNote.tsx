// Says what an auction will do with the ticket's order, before it is sent.
import type { Instrument } from '../api/types'
import { shapeOf, type TicketValues } from '../trading/orders'

interface Props {
  instrument: Instrument
  values: TicketValues
}

function noteOf({ instrument, values }: Props): { text: string; isRefusal?: true } | undefined {
  const { mode, hasPrice, hasStop, auction } = shapeOf(values)
  const refused = (what: string) =>
    ({ text: `An auction refuses ${what}.`, isRefusal: true }) as const
  if (!auction && instrument.state !== 'auction') return undefined
  if (hasStop) return { text: 'A stop waits, and is judged after the auction.' }
  if (mode === 'FOK') return refused('FOK')
  if (auction)
    return { text: `It waits for the ${auction}, unseen. What that leaves is cancelled.` }
  if (values.min_amount.trim() !== '') return refused('a minimum fill')
  if (!hasPrice) return { text: 'It waits for the auction. What that leaves is cancelled.' }
  if (mode === 'IOC') return refused('IOC with a limit')
  return { text: 'In an auction, FOK, a minimum fill and IOC with a limit are refused.' }
}

export function AuctionNote(props: Props) {
  const note = noteOf(props)
  return note ? (
    <p role="note" class={note.isRefusal ? 'note problem' : 'note'}>
      {note.text}
    </p>
  ) : null
}
