// Turns what the ticket holds into JXTP orders.
import { Refusal } from '../api/http'
import type { Side } from '../api/types'
import { hasWholeLots } from '../state/market'
import { exchangeTime } from '../state/server'
import { signed, stepped } from '../text/decimal'
import { integerIn, numberIn } from '../text/typed-numbers'

const maxBatch = 1000

export const blankTicket = {
  side: 'buy',
  type: 'limit',
  mode: 'GTC',
  // Apart from `mode`, so that a market order leaves the next limit order's as it was.
  market_mode: 'IOC',
  amount: '',
  price: '',
  stop_price: '',
  expiration: '60',
  display_amount: '',
  min_amount: '',
  post_only: '',
  auction: '',
  id: '',
  count: '1',
  step: '',
  secret: '',
}

export type TicketValues = typeof blankTicket

export const orderTypes = [
  ['limit', 'Limit'],
  ['market', 'Market'],
  ['stop', 'Stop'],
  ['stop_limit', 'Stop limit'],
] as const

export const onlyAuctions = [
  ['', 'Any time'],
  ['open', 'At the open'],
  ['close', 'At the close'],
] as const

/** The field that holds the time in force of this type, and its choices. */
export const modesOf = (type: string) =>
  type === 'market'
    ? ({ name: 'market_mode', options: ['IOC', 'FOK'] } as const)
    : ({ name: 'mode', options: ['GTC', 'GTD', 'IOC', 'FOK'] } as const)

/** Which fields an order of this type has. */
export function shapeOf({
  type,
  ...values
}: Pick<TicketValues, 'type' | 'mode' | 'market_mode' | 'auction'>) {
  const mode = type === 'market' ? values.market_mode : values.mode
  const hasPrice = type === 'limit' || type === 'stop_limit'
  const hasStop = type === 'stop' || type === 'stop_limit'
  // An order for one auction alone can have no other instruction.
  const auction = hasStop ? undefined : values.auction || undefined
  const canShow = hasPrice && !auction && (mode === 'GTC' || mode === 'GTD')
  return { mode, hasPrice, hasStop, auction, canShow, canPost: canShow && !hasStop }
}

let lastStamp = 0

/** One that this page has not given before, nor any page before it. */
export function newOrderId(): string {
  lastStamp = Math.max(lastStamp + 1, Date.now())
  return `c${lastStamp.toString(36)}`
}

/** A typed minus sign must not turn a purchase into a sale. */
export function sizeIn(text: string, field: string, symbol: string): string | undefined {
  const size = numberIn(text, field, hasWholeLots(symbol))
  if (size?.startsWith('-')) {
    throw new Refusal(`${field} ${size} must be a size, without a sign`, field)
  }
  return size
}

/** Left out, a price would make it another type of order, and an amendment would change nothing. */
export function required(value: string | undefined, field: string): string {
  if (value === undefined) throw new Refusal(`${field} is missing`, field)
  return value
}

export function expirationOf(text: string): number {
  const seconds = Number(numberIn(text, 'expiration', true))
  if (!(seconds > 0)) throw new Refusal('give a number of seconds above 0', 'expiration')
  return exchangeTime() + Math.round(seconds * 1000)
}

export function batchSize(values: TicketValues): number {
  const count = integerIn(values.count, 'count') ?? 1
  if (typeof count !== 'number' || count < 1 || count > maxBatch) {
    throw new Refusal(`a batch has 1 to ${maxBatch} orders`, 'count')
  }
  return count
}

/** Each has an id, by which it can be followed even if its reply is lost. */
export function ordersOf(instrument: string, values: TicketValues) {
  const { mode, hasPrice, hasStop, auction, canShow, canPost } = shapeOf(values)
  const size = (field: 'amount' | 'display_amount' | 'min_amount') =>
    sizeIn(values[field], field, instrument)
  const amount = signed(values.side as Side, required(size('amount'), 'amount'))
  const count = batchSize(values)
  const step = count > 1 && (hasPrice || hasStop) ? numberIn(values.step, 'step') : undefined
  const expiration = mode === 'GTD' ? expirationOf(values.expiration) : undefined
  const id = values.id.trim() || newOrderId()
  return Array.from({ length: count }, (_, place) => {
    const price = (field: 'price' | 'stop_price') => {
      const first = required(numberIn(values[field], field), field)
      return step ? stepped(first, step, place) : first
    }
    const instructions = {
      stop_price: hasStop ? price('stop_price') : undefined,
      display_amount: canShow ? size('display_amount') : undefined,
      min_amount: auction ? undefined : size('min_amount'),
      post_only: (canPost && values.post_only !== '') || undefined,
      auction,
    }
    return {
      type: 'order',
      id: count > 1 ? `${id}-${place + 1}` : id,
      instrument,
      amount,
      price: hasPrice ? price('price') : undefined,
      mode,
      expiration,
      instructions: Object.values(instructions).some(Boolean) ? instructions : undefined,
    }
  })
}
