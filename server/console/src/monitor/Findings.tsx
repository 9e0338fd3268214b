// The clients' mistakes. Selecting one shows the message that made it.
import { signal } from '@preact/signals'

import type { Finding } from '../api/types'
import { useFindings } from '../state/history'
import { timeOfDay } from '../text/format'
import { Segments } from '../ui/choices'
import { Panel, SampledNote } from '../ui/Panel'
import { type Column, Table } from '../ui/Table'

const severities = [
  ['error', 'Errors'],
  ['all', 'With warnings'],
] as const
const severity = signal<'error' | 'all'>('error')

const columns: Column<Finding>[] = [
  { title: 'Time', cell: (finding) => timeOfDay(finding.time) },
  {
    title: 'Client',
    fit: 'shrinks',
    cell: ({ session, account }) => `#${session} ${account ?? ''}`,
  },
  {
    title: 'Severity',
    cell: (finding) => (
      <span class={finding.severity === 'error' ? 'tag warning' : ''}>{finding.severity}</span>
    ),
  },
  {
    title: 'Kind',
    cell: ({ kind, count }) => `${kind.replaceAll('_', ' ')}${count > 1 ? ` × ${count}` : ''}`,
  },
  { title: 'Description', fit: 'fills', cell: (finding) => finding.description },
  {
    title: 'Message',
    isNumber: true,
    cell: ({ message_id }) => message_id !== undefined && <span class="link">{message_id}</span>,
  },
]

interface Props {
  selected?: Finding
  onSelect: (finding: Finding) => void
}

export function Findings({ selected, onSelect }: Props) {
  const { rows, isSampled } = useFindings(severity.value)
  const tools = (
    <>
      <SampledNote isSampled={isSampled} />
      <Segments
        label="Severity"
        options={severities}
        value={severity.value}
        onChange={(chosen) => (severity.value = chosen)}
      />
    </>
  )
  return (
    <Panel title="Findings" area="findings" tools={tools}>
      <Table
        label="Findings"
        rows={rows}
        columns={columns}
        selected={selected?.id}
        onSelect={onSelect}
        empty="No client has made a mistake."
      />
    </Panel>
  )
}
