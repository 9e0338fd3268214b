// Amending and cancelling, which happen over JXTP as the order's account.
import { Refusal } from '../api/http'
import type { Order } from '../api/types'
import { symbols } from '../state/market'
import { difference, isZero, sideOf, signed, sizeOf } from '../text/decimal'
import { counted, visible } from '../text/format'
import { numberIn } from '../text/typed-numbers'
import { askAs, secrets } from '../trading/logins'
import { required, sizeIn } from '../trading/orders'
import { isPriceMeant } from '../trading/price-check'
import { Dialog } from '../ui/Dialog'
import { priceText, sideNames, sizeText } from '../ui/figures'
import { Field } from '../ui/form'
import { given, useForm } from '../ui/form-state'
import { SecretField } from '../ui/SecretField'

export const hasSecret = (account: string) => secrets.value.has(account)

export function OrderSummary({ order }: { order: Order }) {
  const side = sideOf(order.amount)
  return (
    <p class="wide">
      <span class={side}>{sideNames[side]}</span> {sizeText(order.amount)}{' '}
      {visible(order.instrument)} at {priceText(order.instrument, order.price) || 'market'} for{' '}
      {visible(order.account)}, with {sizeText(order.left)} left.
    </p>
  )
}

export function AmendDialog({ order }: { order: Order }) {
  const stop = order.triggered === false ? order.instructions?.stop_price : undefined
  const form = useForm({
    price: priceText(order.instrument, order.price),
    amount: sizeOf(order.amount),
    stop_price: priceText(order.instrument, stop),
    secret: '',
  })

  /** Only a field that was changed is sent, or it would undo another client's change. */
  function changed(field: 'price' | 'amount' | 'stop_price'): string | undefined {
    const [text, before] = [form.values[field].trim(), form.initial[field]]
    if (text === before) return undefined
    const typed = field === 'amount' ? sizeIn(text, field, order.instrument) : numberIn(text, field)
    const value = required(typed, field)
    return before !== '' && isZero(difference(value, before)) ? undefined : value
  }

  async function amend() {
    const side = sideOf(order.amount)
    const [price, size, stop_price] = [changed('price'), changed('amount'), changed('stop_price')]
    if (!(price ?? size ?? stop_price)) throw new Refusal('nothing has been changed')
    const limit = { price, stop: stop_price ?? stop }
    if (!(await isPriceMeant(order.instrument, side, [limit]))) return false
    const terms = { price, amount: size && signed(side, size), stop_price }
    await askAs(order.account, { type: 'amend', order: order.order, ...terms }, form.values.secret)
    return `Order ${order.order} amended.`
  }

  return (
    <Dialog title={`Amend order ${order.order}`} form={form} verb="Amend" onSubmit={amend}>
      <OrderSummary order={order} />
      <Field form={form} name="price" label="Price" kind="number" />
      <Field form={form} name="amount" label="Total amount" kind="number" />
      {stop && <Field form={form} name="stop_price" label="Stop price" kind="number" />}
      <SecretField form={form} account={order.account} />
    </Dialog>
  )
}

export async function cancelOrder({ account, order }: Order, secret?: string): Promise<string> {
  await askAs(account, { type: 'cancel', order }, secret)
  return `Order ${order} cancelled.`
}

/** For an account whose secret the page has yet to learn. */
export function CancelDialog({ order }: { order: Order }) {
  const form = useForm({ secret: '' })
  const cancel = () => cancelOrder(order, form.values.secret)
  return (
    <Dialog title={`Cancel order ${order.order}`} form={form} verb="Cancel order" onSubmit={cancel}>
      <OrderSummary order={order} />
      <SecretField form={form} account={order.account} />
    </Dialog>
  )
}

export function CancelAllDialog({ account }: { account: string }) {
  const form = useForm({ instrument: '', side: '', secret: '' })
  const { instrument, side, secret } = form.values
  const request = { type: 'cancel_all', instrument: instrument || undefined, side: given(side) }
  async function cancel() {
    const { cancelled = 0 } = await askAs(account, request, secret)
    return `${counted(cancelled, 'order')} of ${account} cancelled.`
  }
  return (
    <Dialog
      title={`Cancel the open orders of ${account}`}
      form={form}
      verb="Cancel orders"
      isDangerous
      onSubmit={cancel}
    >
      <Field
        form={form}
        name="instrument"
        label="Instrument"
        options={[['', 'All'], ...symbols.value]}
      />
      <Field form={form} name="side" label="Side" options={[['', 'Both'], 'buy', 'sell']} />
      <SecretField form={form} account={account} />
    </Dialog>
  )
}
