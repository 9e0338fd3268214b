// Places one order, or a batch.
import { signal } from '@preact/signals'

import { get, reasonOf, Refusal } from '../api/http'
import type { Instrument, Order, Position, Side, Trade } from '../api/types'
import { traderNames } from '../state/market'
import { resets } from '../state/server'
import { grouped } from '../text/decimal'
import { visible } from '../text/format'
import { plainReason } from '../text/reasons'
import { numberIn } from '../text/typed-numbers'
import { NoAnswer } from '../trading/connection'
import { chooseAccount } from '../trading/logins'
import {
  batchSize,
  modesOf,
  onlyAuctions,
  ordersOf,
  orderTypes,
  shapeOf,
  sizeIn,
  type TicketValues,
} from '../trading/orders'
import { askAbout, Pending } from '../trading/pending'
import { isPriceMeant } from '../trading/price-check'
import { Picker, Segments } from '../ui/choices'
import { sideNames } from '../ui/figures'
import { Field, Form, Submit } from '../ui/form'
import type { FormState } from '../ui/form-state'
import { Panel } from '../ui/Panel'
import { SecretField } from '../ui/SecretField'
import { answerTo, learn, type Sent } from './answer'
import { AuctionNote } from './AuctionNote'
import { Cost } from './Cost'

interface Props {
  form: FormState<TicketValues>
  account: string
  instrument: Instrument
  /** The account's orders and the instrument's trades, which tell what became of an order. */
  orders: Order[]
  trades: Trade[]
  positions?: Position[]
}

const lastSent = signal<(Sent & { form: Props['form'] }) | undefined>(undefined)

async function place({ form, account, instrument: { symbol }, ...props }: Props): Promise<void> {
  const { values } = form
  lastSent.value = undefined
  const orders = ordersOf(symbol, values)
  const limits = orders.map(({ price, instructions }) => ({
    price,
    stop: instructions?.stop_price,
  }))
  if (!(await isPriceMeant(symbol, values.side as Side, limits))) return
  form.set({ secret: '' })

  const earlier = new Set(props.orders.map(({ id }) => id))
  const ids = orders.map(({ id }) => id)
  const sent = { form, account, ids, earlier, orders: new Map(), resets: resets.value }
  const results = await Promise.allSettled(
    orders.map((order) => askAbout(account, order.id, order, values.secret)),
  )
  const failures = results.flatMap((each): unknown =>
    each.status === 'rejected' ? each.reason : [],
  )
  const pending = failures.filter((failure) => failure instanceof Pending)
  const silent = failures.filter(
    (failure): failure is NoAnswer => failure instanceof NoAnswer && !(failure instanceof Pending),
  )
  const refusal = failures.find((failure) => !(failure instanceof NoAnswer))
  if (refusal) {
    const waiting = pending.length > 0 ? `, ${pending.length} pending` : ''
    const tally =
      ids.length > 1 ? `${ids.length - failures.length} of ${ids.length} accepted${waiting}; ` : ''
    const field = refusal instanceof Refusal ? refusal.field : undefined
    throw new Refusal(tally + plainReason(reasonOf(refusal)), field)
  }
  const followed = { ...sent, unanswered: silent.length, silence: silent[0]?.message }
  learn(
    followed,
    pending.map(({ order }) => order),
  )
  // The stream would tell of it too, but a moment later, and under load perhaps never.
  if (ids.length === 1 && failures.length === 0) {
    learn(followed, await get<Order[]>('orders', { account, order: ids[0] }).catch(() => []))
  }
  lastSent.value = followed
  for (const { late } of silent) {
    late?.catch((error: unknown) => {
      if (lastSent.value !== followed || error instanceof NoAnswer) return
      lastSent.value = undefined
      form.refuse(error)
    })
  }
}

/** What the button will do. It leaves out a number that sending would refuse. */
function summary(symbol: string, values: TicketValues): string {
  const { hasPrice, hasStop, auction } = shapeOf(values)
  const part = (read: () => string | false | undefined, words: (text: string) => string) => {
    try {
      const text = read()
      return text && words(text)
    } catch {
      return ''
    }
  }
  const words = [
    values.side === 'buy' ? 'Buy' : 'Sell',
    part(
      () => batchSize(values) > 1 && grouped(batchSize(values)),
      (count) => `${count} ×`,
    ),
    part(() => sizeIn(values.amount, 'amount', symbol), grouped),
    symbol,
    hasPrice
      ? part(
          () => numberIn(values.price, 'price'),
          (price) => `at ${price}`,
        )
      : 'at market',
    part(
      () => hasStop && numberIn(values.stop_price, 'stop_price'),
      (stop) => `on stop ${stop}`,
    ),
    auction && `on the ${auction}`,
  ]
  return visible(words.filter(Boolean).join(' '))
}

export function Ticket(props: Props) {
  const { form, account, instrument } = props
  const { values } = form
  const { symbol, tick, lot } = instrument
  const { mode, hasPrice, hasStop, auction, canShow, canPost } = shapeOf(values)
  const number = { form, kind: 'number' } as const

  const sent = lastSent.value
  const isFollowed = sent?.form === form && sent.account === account && sent.resets === resets.value
  if (isFollowed) learn(sent, props.orders)
  const news = isFollowed ? answerTo(sent, props.trades) : undefined

  const end = (
    <>
      <Cost {...props} values={values} />
      <Submit form={form} class={`send ${values.side}`}>
        {summary(symbol, values)}
      </Submit>
    </>
  )
  const tools = (
    <span class="push">
      <Picker
        label="Account"
        value={account}
        options={traderNames.value}
        onChange={chooseAccount}
      />
    </span>
  )
  return (
    <Panel title="Ticket" area="ticket" tools={tools}>
      <Form
        form={form}
        label="Order"
        class="fields"
        onSubmit={() => place(props)}
        {...{ end, news }}
      >
        <SecretField form={form} account={account} />
        <div class="sides wide">
          <Segments<Side>
            label="Side"
            value={values.side as Side}
            options={Object.entries(sideNames) as [Side, string][]}
            onChange={(side) => form.set({ side })}
          />
        </div>
        <Field form={form} name="type" label="Type" options={orderTypes} />
        <Field form={form} label="Time in force" {...modesOf(values.type)} />
        <Field {...number} name="amount" label="Amount" placeholder={`lot ${lot}`} isWide />
        {hasStop && (
          <Field
            {...number}
            name="stop_price"
            label="Stop price"
            placeholder={`tick ${tick}`}
            isWide={!hasPrice}
          />
        )}
        {hasPrice && (
          <Field
            {...number}
            name="price"
            label="Price"
            placeholder={`tick ${tick}`}
            isWide={!hasStop}
          />
        )}
        {mode === 'GTD' && (
          <Field {...number} name="expiration" label="Expires after (seconds)" isWide />
        )}
        <h3 class="wide">Optional</h3>
        {canShow && <Field {...number} name="display_amount" label="Show only" />}
        {!auction && <Field {...number} name="min_amount" label="Minimum fill" isWide={!canShow} />}
        {canPost && <Field form={form} name="post_only" label="Post only" kind="checkbox" isWide />}
        {!hasStop && <Field form={form} name="auction" label="When" options={onlyAuctions} />}
        <Field form={form} name="id" label="Order id" placeholder="assigned" isWide={hasStop} />
        <Field {...number} name="count" label="Batch of" />
        {(hasPrice || hasStop) && (
          <Field {...number} name="step" label="Price step" placeholder="0" />
        )}
      </Form>
      <AuctionNote instrument={instrument} values={values} />
    </Panel>
  )
}
