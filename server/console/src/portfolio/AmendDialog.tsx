// Changes any of an open order's terms.
import type { Order } from '../api/types'
import { sideOf } from '../text/decimal'
import { amendmentOf, valuesOf } from '../trading/amendments'
import { changeOrder } from '../trading/changes'
import { modesOf, orderTypes, shapeOf } from '../trading/orders'
import { isPriceMeant } from '../trading/price-check'
import { Dialog } from '../ui/Dialog'
import { Field } from '../ui/form'
import { useForm } from '../ui/form-state'
import { SecretField } from '../ui/SecretField'
import { OrderSummary } from './summaries'

export function AmendDialog({ order }: { order: Order }) {
  const form = useForm(valuesOf(order))
  const { values, initial } = form
  const { mode, hasPrice, hasStop, canShow } = shapeOf(values)

  async function amend() {
    const change = amendmentOf(order, values)
    // Without its stop, the old limit meets the market now.
    const price = change.price ?? (change.order_type && hasPrice ? order.price : undefined)
    const stop = hasStop ? (change.stop_price ?? initial.stop_price) : undefined
    if (!(await isPriceMeant(order.instrument, sideOf(order.amount), [{ price, stop }]))) {
      return false
    }
    return changeOrder(order, change, values.secret)
  }

  const types = orderTypes.filter(([type]) => !initial.auction || !type.startsWith('stop'))
  const number = { form, kind: 'number' } as const
  return (
    <Dialog title={`Amend order ${order.order}`} form={form} verb="Amend" onSubmit={amend}>
      <OrderSummary order={order} />
      {hasPrice && <Field {...number} name="price" label="Price" />}
      <Field {...number} name="amount" label="Total amount" isWide={!hasPrice} />
      <Field form={form} name="type" label="Type" options={types} />
      <Field form={form} label="Time in force" {...modesOf(values.type)} />
      {hasStop && <Field {...number} name="stop_price" label="Stop price" />}
      {canShow && <Field {...number} name="display_amount" label="Show only" placeholder="all" />}
      {mode === 'GTD' && (
        <Field
          {...number}
          name="expiration"
          label="Expires after (seconds)"
          placeholder={initial.mode === 'GTD' ? 'unchanged' : undefined}
        />
      )}
      <SecretField form={form} account={order.account} />
    </Dialog>
  )
}
