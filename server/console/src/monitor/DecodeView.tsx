// Decodes a FIX or JXTP log that is opened, dropped or pasted.
import { useMemo, useRef } from 'preact/hooks'

import type { Life, LogEntry } from '../api/types'
import { grouped } from '../text/decimal'
import { counted, timeOfDay, visible } from '../text/format'
import { SearchBox } from '../ui/choices'
import { Field, Form, Submit } from '../ui/form'
import { type FormState, useForm } from '../ui/form-state'
import { Panel } from '../ui/Panel'
import { useShortcuts } from '../ui/shortcuts'
import { type Column, Table } from '../ui/Table'
import { Detail } from './Detail'
import { decodeLog, hasProblems, log, searched, searchWords, selectedId } from './log'
import { contentColumns, summaryOf } from './summary'
import { Timeline } from './Timeline'

type LogForm = FormState<{ text: string }>

const noLife: Life = { steps: [], other_messages: [] }
const entryWith = (id: number | undefined) => log.value?.entries[(id ?? 0) - 1]
const select = (id: number) => (selectedId.value = id)

function timeOf({ time_us }: LogEntry): string {
  const microseconds = Math.floor(Number(time_us))
  const finer = microseconds % 1000 > 0 ? String(microseconds % 1000).padStart(3, '0') : ''
  return timeOfDay(Math.floor(microseconds / 1000)) + finer
}

const lineColumn: Column<{ id: number }> = {
  title: 'Line',
  isNumber: true,
  cell: ({ id }) => String(entryWith(id)?.line),
}

const columns: Column<LogEntry>[] = [
  lineColumn,
  { title: 'Sent', cell: timeOf },
  { title: 'Via', cell: (entry) => entry.protocol.toUpperCase() },
  ...contentColumns,
  {
    title: 'Content',
    fit: 'fills',
    cell: (entry) => (
      <>
        {hasProblems(entry) && (
          <span class="tag warning">{counted(entry.problems.length, 'problem')}</span>
        )}{' '}
        <span class="muted">{visible(summaryOf(entry))}</span>
      </>
    ),
  },
]

function decodeFile(form: LogForm, file: File | undefined): void {
  if (!file) return
  form.run(async () => {
    const outcome = await decodeLog(file)
    form.set({ text: '' })
    return `${file.name}: ${outcome}`
  })
}

async function decodePasted(text: string): Promise<string> {
  const outcome = await decodeLog(new Blob([text]))
  const mayBeChanged = /\P{ASCII}/u.test(text) && log.value?.entries.some(hasProblems)
  return mayBeChanged
    ? `${outcome} Pasting changes a log that is not UTF-8: open its file.`
    : outcome
}

function Source({ form }: { form: LogForm }) {
  const picker = useRef<HTMLInputElement>(null)
  function take({ currentTarget: input }: { currentTarget: HTMLInputElement }) {
    decodeFile(form, input.files?.[0])
    input.value = '' // so that the same file can be opened again, once it has grown
  }
  return (
    <Panel title="Log" area="paste">
      <Form
        form={form}
        label="Decode"
        class="editor"
        onSubmit={() => decodePasted(form.values.text)}
      >
        <Field
          form={form}
          name="text"
          kind="lines"
          label="Drop a file here, or paste FIX or JXTP messages, with or without text around them"
          placeholder="8=FIX.4.4|9=…"
        />
        <div class="buttons">
          <Submit form={form} class="primary">
            Decode
          </Submit>
          <button type="button" aria-disabled={form.isBusy} onClick={() => picker.current?.click()}>
            Open a file…
          </button>
          <input ref={picker} type="file" aria-label="Log file" hidden onChange={take} />
        </div>
      </Form>
    </Panel>
  )
}

function Entries() {
  const [entries, words] = [log.value?.entries, searchWords.value]
  const rows = useMemo(() => searched(entries ?? [], words), [entries, words])
  const faulty = useMemo(() => rows.filter(hasProblems).map(({ id }) => id), [rows])

  /** To the first of `ids` that is beyond the selection, or else round to their start. */
  function jump(ids: number[], sign: number) {
    const id = ids.find((each) => sign * (each - (selectedId.value ?? 0)) > 0) ?? ids[0]
    if (id !== undefined) select(id)
  }
  const next = () => jump(faulty, 1)
  useShortcuts({ n: next })

  const tools = (
    <>
      <SearchBox label="Search" value={words} onChange={(text) => (searchWords.value = text)} />
      <button
        class="push"
        disabled={faulty.length === 0}
        onClick={() => jump([...faulty].reverse(), -1)}
      >
        Previous problem
      </button>
      <button disabled={faulty.length === 0} onClick={next}>
        Next problem
      </button>
    </>
  )
  const whenNone = entries?.length ? 'No message fits the search.' : 'No message was found.'
  return (
    <Panel title="Messages" area="entries" tools={tools}>
      <Table
        label="Decoded messages"
        rows={rows}
        columns={columns}
        selected={selectedId.value}
        onSelect={({ id }) => select(id)}
        empty={entries ? whenNone : 'Nothing is decoded yet.'}
      />
      {entries && (
        <footer>
          {rows.length < entries.length && `${grouped(rows.length)} of `}
          {counted(entries.length, 'message')}, {grouped(faulty.length)} with problems
        </footer>
      )}
    </Panel>
  )
}

export function DecodeView() {
  const form = useForm({ text: '' }, 'decode')
  const selected = entryWith(selectedId.value)

  // Without this, the browser would leave the page for the file.
  function onDrag(event: DragEvent) {
    if (!event.dataTransfer?.types.includes('Files')) return
    event.preventDefault()
    if (event.type === 'drop') decodeFile(form, event.dataTransfer.files[0])
  }

  return (
    <div class="view decode" onDragOver={onDrag} onDrop={onDrag}>
      <Source form={form} />
      <Entries />
      <Detail entry={selected}>
        {selected?.problems.map((problem) => (
          <p key={problem} class="strip problem">
            {visible(problem)}
          </p>
        ))}
      </Detail>
      <Timeline
        life={log.value?.lives.get(selected?.id ?? 0) ?? noLife}
        selected={selected?.id}
        onSelect={select}
        describe={entryWith}
        origin={lineColumn}
      />
    </div>
  )
}
