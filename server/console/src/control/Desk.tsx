// Orders that a rule has held, for a person to decide.
import { post } from '../api/http'
import type { Order } from '../api/types'
import { orderColumn, shared } from '../portfolio/columns'
import { OrderSummary } from '../portfolio/order-dialogs'
import { usePolled } from '../state/hooks'
import { grouped, sizeOf } from '../text/decimal'
import { integerIn, numberIn } from '../text/typed-numbers'
import { sizeIn } from '../trading/orders'
import { ActionButton } from '../ui/ActionButton'
import { Dialog, openDialog } from '../ui/Dialog'
import { priceText } from '../ui/figures'
import { Field } from '../ui/form'
import { given, useForm } from '../ui/form-state'
import { Panel } from '../ui/Panel'
import { Table } from '../ui/Table'

const maxShown = 1000
const pastTenses = { fill: 'filled', reject: 'rejected', cancel: 'cancelled', release: 'released' }

interface DialogProps {
  order: Order
  decide: (action: keyof typeof pastTenses, terms?: object) => Promise<string>
}

function FillDialog({ order, decide }: DialogProps) {
  const form = useForm({
    amount: sizeOf(order.left),
    price: priceText(order.instrument, order.price),
  })
  const { amount, price } = form.values
  const fill = () =>
    decide('fill', {
      amount: sizeIn(amount, 'amount', order.instrument),
      price: numberIn(price, 'price'),
    })
  const own = form.initial.price
  const emptyPrice = own ? `the order's, ${own}` : "the market's"
  return (
    <Dialog title={`Fill order ${order.order}`} form={form} verb="Fill" onSubmit={fill}>
      <OrderSummary order={order} />
      <Field
        form={form}
        name="amount"
        label="Amount"
        kind="number"
        placeholder="all that is left"
      />
      <Field form={form} name="price" label="Price" kind="number" placeholder={emptyPrice} />
    </Dialog>
  )
}

function RejectDialog({ order, decide }: DialogProps) {
  const form = useForm({ code: '', reason: '' })
  const { code, reason } = form.values
  const reject = () => decide('reject', { code: integerIn(code, 'code'), reason: given(reason) })
  return (
    <Dialog title={`Reject order ${order.order}`} form={form} verb="Reject" onSubmit={reject}>
      <OrderSummary order={order} />
      <Field form={form} name="reason" label="Reason" placeholder="rejected by the desk" />
      <Field form={form} name="code" label="Code" kind="number" placeholder="16" />
    </Dialog>
  )
}

export function Desk() {
  const query = { status: 'open', held: true, limit: maxShown + 1 }
  const { rows, refresh } = usePolled<Order>('orders', query)

  function buttons(order: Order) {
    const decide: DialogProps['decide'] = async (action, terms) => {
      const named = { account: order.account, order: order.order }
      const { status } = await post<Order>('desk', { action, ...named, ...terms })
      refresh()
      const isPart = action === 'fill' && status === 'ACCEPTED'
      return `Order ${order.order} ${isPart ? 'partly ' : ''}${pastTenses[action]}.`
    }
    const props = { order, decide }
    return (
      <div class="buttons">
        <button onClick={() => (openDialog.value = <FillDialog {...props} />)}>Fill</button>
        <button onClick={() => (openDialog.value = <RejectDialog {...props} />)}>Reject</button>
        <ActionButton action={() => decide('cancel')}>Cancel</ActionButton>
        <ActionButton title="Let it into the book" action={() => decide('release')}>
          Release
        </ActionButton>
      </div>
    )
  }

  const tools = rows && rows.length > maxShown && (
    <span class="tag warning">The oldest {grouped(maxShown)}; more are held</span>
  )
  return (
    <Panel title="Held orders" area="desk" tools={tools}>
      <Table<Order>
        label="Held orders"
        rows={rows?.slice(0, maxShown)}
        empty="None. A rule with the action “hold” sends orders here."
        columns={[
          shared.account,
          orderColumn.id,
          shared.instrument,
          shared.side,
          orderColumn.left,
          orderColumn.price,
          orderColumn.terms,
          { title: 'Actions', fit: 'pinned', cell: buttons },
        ]}
      />
    </Panel>
  )
}
