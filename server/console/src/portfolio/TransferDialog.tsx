// Pays cash into a funded account, or out of it.
import { post, Refusal } from '../api/http'
import { instruments } from '../state/market'
import { grouped } from '../text/decimal'
import { numberIn } from '../text/typed-numbers'
import { required } from '../trading/orders'
import { pricedCurrency } from '../trading/rates'
import { Dialog } from '../ui/Dialog'
import { Field } from '../ui/form'
import { useForm } from '../ui/form-state'

const directions = [
  ['in', 'Pay in'],
  ['out', 'Pay out'],
] as const

export function TransferDialog({ account, held }: { account: string; held: string[] }) {
  const listed = [...instruments.value.values()].flatMap((each) => [
    each.currency,
    pricedCurrency(each) ?? each.currency,
  ])
  const currencies = [...new Set([...held, ...listed.sort()])]
  const form = useForm({ direction: 'in', currency: currencies[0] ?? '', amount: '' })
  const { direction, currency } = form.values
  const isOut = direction === 'out'

  async function transfer() {
    const sum = required(numberIn(form.values.amount, 'amount'), 'amount')
    if (sum.startsWith('-')) throw new Refusal(`amount ${sum} must be without a sign`, 'amount')
    await post('transfers', { account, currency, amount: isOut ? `-${sum}` : sum })
    return `${grouped(sum)} ${currency} paid ${isOut ? 'out of' : 'into'} ${account}.`
  }

  return (
    <Dialog
      title={`Transfer cash for ${account}`}
      form={form}
      verb={isOut ? 'Pay out' : 'Pay in'}
      onSubmit={transfer}
    >
      <Field form={form} name="direction" label="Direction" options={directions} />
      <Field form={form} name="currency" label="Currency" options={currencies} />
      <Field form={form} name="amount" label="Amount" kind="number" isWide autofocus />
    </Dialog>
  )
}
