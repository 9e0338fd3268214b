// An order's life, as the server derives it from recorded traffic or a log.
import type { Life, Step } from '../api/types'
import { duration, visible } from '../text/format'
import { Panel } from '../ui/Panel'
import { type Column, Table } from '../ui/Table'
import { kindOf } from './summary'

/** Its id is its message's. */
export type StepRow = Step & { id: number }

export const messagesOf = ({ steps, other_messages }: Life) => [
  ...steps.map((step) => step.message_id),
  ...other_messages.map(Number),
]

function stateOf({ changes, detail, action }: Step): string {
  const words = [changes.join(', '), detail].filter(Boolean).join(' ') || 'acknowledged'
  return action ? `${words} (rule: ${action})` : words
}

const time = (title: string, key: 'after_us' | 'ack_us'): Column<StepRow> => ({
  title,
  isNumber: true,
  cell: (step) => (step[key] === undefined ? '' : duration(Number(step[key]))),
})

interface Props {
  /** Nothing while it is being read. */
  life?: Life
  /** A message's id. */
  selected?: number
  onSelect: (id: number) => void
  origin: Column<StepRow>
  /** Adds what only the caller knows of a step's message. */
  describe?: (id: number) => Pick<Step, 'type' | 'msg_type'> | undefined
  warning?: string
}

export function Timeline({ life, selected, describe, ...props }: Props) {
  const rows = life?.steps.map((step) => ({ ...step, id: step.message_id }))
  const lacksStart = rows?.[0] !== undefined && rows[0].changes[0] !== 'sent'
  const warning = props.warning ?? (lacksStart && 'Its earlier messages are not in the record.')
  const title = life?.order !== undefined && (
    <>
      <b>{visible(life.order)}</b>
      <span class="tag">{life.status === 'SENT' ? 'no answer' : life.status?.toLowerCase()}</span>
    </>
  )
  return (
    <Panel title="Order timeline" area="timeline" tools={title}>
      <Table<StepRow>
        label="Order timeline"
        rows={selected === undefined || warning ? (rows ?? []) : rows}
        selected={selected}
        onSelect={({ id }) => props.onSelect(id)}
        empty={
          selected === undefined || warning
            ? 'Select a message about an order.'
            : 'This message is in no order’s life.'
        }
        columns={[
          time('After', 'after_us'),
          props.origin,
          { title: 'Type', cell: (step) => kindOf(describe?.(step.id) ?? step) },
          { title: 'State', fit: 'wraps', cell: stateOf },
          time('Ack', 'ack_us'),
        ]}
      />
      {warning && <footer class="problem">{warning}</footer>}
    </Panel>
  )
}
