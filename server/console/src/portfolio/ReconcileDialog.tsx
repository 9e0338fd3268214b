// Compares what a client believes with the exchange's record.
import { stringify } from 'lossless-json'
import { useState } from 'preact/hooks'

import { post, Refusal } from '../api/http'
import { parseObject, RawJson } from '../api/json'
import { accountNames, accountOptions } from '../state/market'
import { visible } from '../text/format'
import { Dialog } from '../ui/Dialog'
import { Field } from '../ui/form'
import { useForm } from '../ui/form-state'

interface Reconciliation {
  agrees: boolean
  count: number
  differences: { description: string }[]
}

const example = '{"positions": {"AAPL": "-40"}, "orders": {"a1": {"open": true, "filled": "-40"}}}'
const mostShown = 10

function Differences({ count, differences }: Reconciliation) {
  return (
    <ul class="wide refusal" aria-label="Differences">
      {differences.slice(0, mostShown).map(({ description }) => (
        <li key={description}>{visible(description)}</li>
      ))}
      {count > mostShown && <li>and {count - mostShown} more</li>}
    </ul>
  )
}

export function ReconcileDialog({ account }: { account?: string }) {
  const form = useForm({ account: account ?? accountNames.value[0] ?? '', belief: '' })
  const [result, setResult] = useState<Reconciliation>()
  async function compare() {
    setResult(undefined)
    const belief = parseObject(form.values.belief)
    if (!belief) throw new Refusal('what the client believes must be one JSON object', 'belief')
    const body = new RawJson(stringify({ ...belief, account: form.values.account }) ?? '')
    const answer = await post<Reconciliation>('reconcile', body)
    setResult(answer)
    return answer.agrees && 'The client agrees with the exchange.'
  }
  return (
    <Dialog title="Reconcile" form={form} verb="Compare" onSubmit={compare}>
      <Field form={form} name="account" label="Account" options={accountOptions.value} isWide />
      <Field
        form={form}
        name="belief"
        label="The client believes"
        kind="lines"
        placeholder={example}
        isWide
        autofocus
      />
      {result && !result.agrees && <Differences {...result} />}
    </Dialog>
  )
}
