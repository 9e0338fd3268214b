// The live list of every connection's messages.
import { signal } from '@preact/signals'
import { useMemo } from 'preact/hooks'

import type { Message } from '../api/types'
import { useFeed } from '../state/hooks'
import { monitor, resets } from '../state/server'
import { followTraffic, latestId, messages, skipped } from '../state/traffic'
import { grouped } from '../text/decimal'
import { counted, timeOfDay, visible } from '../text/format'
import { Picker, SearchBox } from '../ui/choices'
import { Panel } from '../ui/Panel'
import { useShortcuts } from '../ui/shortcuts'
import { type Column, Table } from '../ui/Table'
import { type Found, useSearch } from './search'
import { contentColumns, summaryOf } from './summary'

// As /api/messages names them.
const filter = signal({ search: '', protocol: '', direction: '', skip_types: '' })
const setFilter = (changes: Partial<typeof filter.value>) =>
  (filter.value = { ...filter.value, ...changes })

/** What was on show, which the server may since have forgotten. */
export const pause = signal<
  { lastId: number; resets: number; filterText: string; found: Found } | undefined
>(undefined)

export const directionColumn: Column<Partial<Pick<Message, 'direction'>>> = {
  title: 'Way',
  cell: ({ direction }) =>
    direction && <span class={direction}>{direction === 'in' ? '→ in' : '← out'}</span>,
}

function Content({ message }: { message: Message }) {
  return (
    <>
      {message.action && <span class="tag warning">rule: {message.action}</span>}{' '}
      <span class="muted">{visible(summaryOf(message))}</span>
    </>
  )
}

const columns: Column<Message>[] = [
  { title: 'Time', cell: (message) => timeOfDay(message.time) },
  {
    title: 'Client',
    fit: 'shrinks',
    cell: ({ session, account }) => `#${session} ${account ?? ''}`,
  },
  { title: 'Via', cell: (message) => message.protocol.toUpperCase() },
  directionColumn,
  ...contentColumns,
  { title: 'Content', fit: 'fills', cell: (message) => <Content message={message} /> },
]

function Filters() {
  const { search, protocol, direction, skip_types } = filter.value
  return (
    <>
      <SearchBox label="Filter" value={search} onChange={(search) => setFilter({ search })} />
      <Picker
        label="Protocol"
        value={protocol}
        options={[
          ['', 'JXTP and FIX'],
          ['jxtp', 'JXTP'],
          ['fix', 'FIX'],
        ]}
        onChange={(protocol) => setFilter({ protocol })}
      />
      <Picker
        label="Direction"
        value={direction}
        options={[
          ['', 'In and out'],
          ['in', 'From clients'],
          ['out', 'To clients'],
        ]}
        onChange={(direction) => setFilter({ direction })}
      />
      <label class="check">
        <input
          type="checkbox"
          checked={skip_types !== ''}
          onChange={() => setFilter({ skip_types: skip_types ? '' : 'quote,beat' })}
        />
        Hide quotes and beats
      </label>
    </>
  )
}

interface Props {
  selected?: Message
  onSelect: (message: Message) => void
}

function tallyOf({ rows, isPartial, failure }: Found, isFiltered: boolean): string {
  if (failure) return `The search has failed: ${failure}`
  if (!rows) return ''
  const count = counted(rows.length, 'message')
  if (!isFiltered) return `${count}, newest first`
  const kept = grouped(monitor.value?.traffic_size ?? 0)
  return isPartial ? `The newest ${count} that fit` : `${count} of the last ${kept} fit`
}

export function Traffic({ selected, onSelect }: Props) {
  const feed = useMemo(() => followTraffic(), [])
  useFeed(feed)

  const paused = pause.value
  const filterText = JSON.stringify(filter.value)
  const isFiltered = Object.values(filter.value).some((text) => text.trim() !== '')
  const frozen = paused?.found.rows && paused.filterText === filterText ? paused.found : undefined
  const asksServer = !frozen && (isFiltered || paused !== undefined)
  const before = paused && paused.lastId + 1
  const searched = useSearch(asksServer ? { ...filter.value, before } : undefined)
  const found = frozen ?? (asksServer ? searched : { rows: messages.value })

  function togglePause() {
    const lastId = Math.max(latestId(), found.rows?.[0]?.id ?? 0)
    pause.value = paused ? undefined : { lastId, resets: resets.value, filterText, found }
  }
  useShortcuts({ p: togglePause })

  const tools = (
    <>
      <Filters />
      <button class={paused ? 'push primary' : 'push'} onClick={togglePause}>
        {paused ? 'Resume' : 'Pause'}
      </button>
    </>
  )
  const whenNone =
    resets.value > 0 ? 'No message since the reset.' : 'No client has sent anything yet.'
  return (
    <Panel title="Traffic" area="traffic" tools={tools}>
      <Table
        label="Traffic"
        rows={found.rows}
        columns={columns}
        selected={selected?.id}
        onSelect={onSelect}
        empty={isFiltered ? 'No message fits the filter.' : whenNone}
      />
      <footer>
        <span>{visible(tallyOf(found, isFiltered))}</span>
        {paused && (
          <span class="tag warning">
            {paused.resets === resets.value
              ? `Paused, ${grouped(Math.max(0, latestId() - paused.lastId))} newer`
              : 'Paused, before a reset'}
          </span>
        )}
        {feed.state.value === 'flooded' ? (
          <span class="tag warning">
            Too fast to show: skipping messages, {grouped(skipped.value)} so far
          </span>
        ) : (
          skipped.value > 0 && <span class="tag">{counted(skipped.value, 'message')} skipped</span>
        )}
      </footer>
    </Panel>
  )
}
