// Saves, restores and resets the market, or one account.
import { useState } from 'preact/hooks'

import { post, remove } from '../api/http'
import type { Snapshot } from '../api/types'
import { usePolled } from '../state/hooks'
import { accountNames } from '../state/market'
import { dateAndTime } from '../text/format'
import { Picker } from '../ui/choices'
import { confirmFirst } from '../ui/Dialog'
import { Field, Form, Submit } from '../ui/form'
import { useForm } from '../ui/form-state'
import { announce } from '../ui/notice'
import { Panel } from '../ui/Panel'
import { Table } from '../ui/Table'

const routeOf = (name: string) => `snapshots/${encodeURIComponent(name)}`
const scopeName = (account?: string) => (account ? `account ${account}` : 'the whole market')

function reset(account?: string) {
  confirmFirst({
    title: `Reset ${scopeName(account)}?`,
    consequence:
      'Its orders, trades, traffic and findings are deleted, and its positions and rules go back ' +
      'to the settings’. Clients stay logged in, and snapshots are kept.',
    verb: 'Reset',
    action: () => post('reset', { account }).then(() => `Reset ${scopeName(account)}.`),
  })
}

function restore({ name, account }: Snapshot, scope?: string) {
  confirmFirst({
    title: `Restore ${scopeName(account ?? scope)} from ${name}?`,
    consequence: 'Its orders, trades and positions are replaced by the snapshot’s.',
    verb: 'Restore',
    action: async () => {
      await post(`${routeOf(name)}/restore`, { account: account ?? scope })
      return `Restored ${scopeName(account ?? scope)} from ${name}.`
    },
  })
}

export function Snapshots() {
  const { rows, refresh } = usePolled<Snapshot>('snapshots')
  const [scope, setScope] = useState('')
  const account = scope || undefined
  const form = useForm({ name: '' }, 'snapshot')

  async function save() {
    const { name } = await post<Snapshot>('snapshots', { name: form.values.name.trim(), account })
    form.set({ name: '' })
    refresh()
    announce(`Saved ${scopeName(account)} as ${name}.`)
  }

  const discard = ({ name }: Snapshot) =>
    confirmFirst({
      title: `Delete snapshot ${name}?`,
      consequence: 'It cannot be brought back. The market stays as it is.',
      verb: 'Delete',
      action: () =>
        remove(routeOf(name))
          .then(refresh)
          .then(() => `Snapshot ${name} deleted.`),
    })

  const buttons = (snapshot: Snapshot) => (
    <div class="buttons">
      <button onClick={() => restore(snapshot, account)}>Restore…</button>
      <button onClick={() => discard(snapshot)}>Delete…</button>
    </div>
  )
  const label = ({ name, account, time }: Snapshot) =>
    `${name} · ${account ?? 'all'} · ${dateAndTime(time)}`

  const tools = (
    <>
      <span class="push" />
      <Picker
        label="Scope"
        value={scope}
        options={[['', 'Whole market'], ...accountNames.value]}
        onChange={setScope}
      />
      <button class="danger" onClick={() => reset(account)}>
        Reset…
      </button>
    </>
  )
  return (
    <Panel title="Snapshots" area="snapshots" tools={tools}>
      <Form form={form} label="Snapshot" class="fields inline" onSubmit={save}>
        <Field form={form} name="name" label="Snapshot name" />
        <Submit form={form}>Save</Submit>
      </Form>
      <Table<Snapshot>
        label="Snapshots"
        rows={rows}
        empty="None is saved."
        columns={[
          { title: 'Snapshot', fit: 'wraps', cell: label },
          { title: 'Actions', fit: 'pinned', cell: buttons },
        ]}
      />
    </Panel>
  )
}
