// Adds a rule. A preset fills in the form, to be added as it is or changed first.
import { post } from '../api/http'
import type { Rule } from '../api/types'
import { accountNames, symbols } from '../state/market'
import { role } from '../state/server'
import type { Option } from '../ui/choices'
import { Field, Form, Submit } from '../ui/form'
import { type FormState, useForm, type Values } from '../ui/form-state'
import { Panel } from '../ui/Panel'
import { defaultType, faults, keysOf, messageTypes, outcomes, presets, ruleOf } from './rule-terms'

const thenFields: Record<string, { label: string; placeholder?: string; options?: Option[] }> = {
  code: { label: 'Code', placeholder: '16' },
  reason: { label: 'Reason' },
  amount: { label: 'Fill amount', placeholder: 'all' },
  parts: { label: 'Parts', placeholder: '3, or 25%, 100' },
  price: { label: 'Fill price', placeholder: "the order's" },
  delay_ms: { label: 'Delay (ms)' },
  rest: {
    label: 'The rest',
    options: [
      ['', 'stays held'],
      ['cancel', 'is cancelled'],
    ],
  },
  count: { label: 'Count', placeholder: '1' },
  bytes: { label: 'Bytes a piece', placeholder: '1' },
  at: { label: 'At', options: [['', 'after'], 'before'] },
  duration_ms: { label: 'Duration (ms)' },
}

// A preset says what happens, and leaves to whom.
const scopeFields = ['when.account', 'when.instrument', 'when.protocol']

const any = (options: Option[]): Option[] => [['', 'any'], ...options]

function Conditions({ form }: { form: FormState<Values> }) {
  // A proxy has no list of either.
  const named = (names: string[]) =>
    role.value === 'proxy' ? { placeholder: 'any' } : { options: any(names) }
  const types: Option[] = [['', defaultType(form.values['then.action'] ?? '')], ...messageTypes]
  return (
    <>
      <h3 class="wide">When</h3>
      <Field form={form} name="when.type" label="Message" options={types} />
      <Field form={form} name="when.account" label="Account" {...named(accountNames.value)} />
      <Field form={form} name="when.instrument" label="Instrument" {...named(symbols.value)} />
      <Field form={form} name="when.protocol" label="Protocol" options={any(['jxtp', 'fix'])} />
      <Field form={form} name="when.side" label="Side" options={any(['buy', 'sell'])} />
      <Field
        form={form}
        name="when.mode"
        label="Time in force"
        options={any(['GTC', 'GTD', 'IOC', 'FOK'])}
      />
      <div class="ranges wide">
        <Field form={form} name="when.amount.min" label="Amount from" kind="number" />
        <Field form={form} name="when.amount.max" label="Amount to" kind="number" />
        <Field form={form} name="when.price.min" label="Price from" kind="number" />
        <Field form={form} name="when.price.max" label="Price to" kind="number" />
      </div>
    </>
  )
}

export function RuleForm({ onAdded }: { onAdded: () => void }) {
  const actions =
    role.value === 'proxy'
      ? [...Object.keys(faults), 'ignore']
      : Object.keys({ ...outcomes, ...faults })
  const form = useForm<Values>({ 'then.action': actions[0] ?? '' }, `rule ${role.value}`)
  const cleared = Object.keys(form.values).filter((key) => !scopeFields.includes(key))
  const blank = Object.fromEntries(cleared.map((key) => [key, '']))
  const offered = Object.entries(presets).filter(([, values]) =>
    actions.includes(values['then.action'] ?? ''),
  )

  async function add() {
    const { id, warning } = await post<Rule>('rules', ruleOf(form.values))
    onAdded()
    return warning ? `Rule ${id} added, but ${warning}` : `Rule ${id} added.`
  }

  const end = (
    <Submit form={form} class="primary">
      Add rule
    </Submit>
  )
  return (
    <Panel title="New rule" area="form">
      <Form form={form} label="Rule" class="fields three" onSubmit={add} end={end}>
        <div class="presets wide" role="group" aria-label="Presets">
          {offered.map(([name, values]) => (
            <button
              key={name}
              type="button"
              onClick={() => form.set({ ...blank, ...values, name })}
            >
              {name}
            </button>
          ))}
        </div>
        <Conditions form={form} />
        <h3 class="wide">Then</h3>
        <Field form={form} name="then.action" label="Action" options={actions} />
        {keysOf(form.values['then.action'] ?? '').map((key) => (
          <Field key={key} form={form} name={`then.${key}`} label={key} {...thenFields[key]} />
        ))}
        <h3 class="wide">How often</h3>
        <Field form={form} name="times" label="At most" kind="number" placeholder="no limit" />
        <Field form={form} name="skip" label="Skip first" kind="number" placeholder="0" />
        <Field form={form} name="probability" label="Probability" kind="number" placeholder="1" />
        <Field form={form} name="name" label="Name" placeholder="optional" isWide />
      </Form>
    </Panel>
  )
}
