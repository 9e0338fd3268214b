// Turns what the amend dialog holds into a JXTP amend.
import { Refusal } from '../api/http'
import type { Order } from '../api/types'
import { difference, isZero, sideOf, signed, sizeOf } from '../text/decimal'
import { numberIn } from '../text/typed-numbers'
import { priceText } from '../ui/figures'
import { expirationOf, required, shapeOf, sizeIn } from './orders'

/** A stop that has been triggered counts as the order that it has become. */
export function valuesOf({ instrument, price, mode = 'GTC', instructions, ...order }: Order) {
  const stop = order.triggered === false ? instructions?.stop_price : undefined
  const [plain, stopped] = price === undefined ? ['market', 'stop'] : ['limit', 'stop_limit']
  return {
    type: stop === undefined ? plain : stopped,
    mode,
    market_mode: mode === 'FOK' ? mode : 'IOC',
    price: priceText(instrument, price),
    amount: sizeOf(order.amount),
    stop_price: priceText(instrument, stop),
    display_amount: instructions?.display_amount ?? '',
    auction: instructions?.auction ?? '',
    expiration: '',
    secret: '',
  }
}

type Values = ReturnType<typeof valuesOf>

/** Only what was changed, or it would undo another client's change. */
export function amendmentOf(order: Order, values: Values) {
  const initial = valuesOf(order)
  const { mode, hasPrice, hasStop, canShow } = shapeOf(values)
  const isSameMode = mode === shapeOf(initial).mode

  function changed(field: 'price' | 'stop_price' | 'amount' | 'display_amount', ifEmpty?: string) {
    const text = values[field]
    const typed = field.endsWith('price')
      ? numberIn(text, field)
      : sizeIn(text, field, order.instrument)
    const [value, before] = [required(typed ?? ifEmpty, field), initial[field] || ifEmpty]
    return before !== undefined && isZero(difference(value, before)) ? undefined : value
  }

  const size = changed('amount')
  const hasExpiry = mode === 'GTD' && (!isSameMode || values.expiration.trim() !== '')
  const terms = {
    order_type: values.type === initial.type ? undefined : values.type,
    mode: isSameMode ? undefined : mode,
    expiration: hasExpiry ? expirationOf(values.expiration) : undefined,
    amount: size && signed(sideOf(order.amount), size),
    price: hasPrice ? changed('price') : undefined,
    stop_price: hasStop ? changed('stop_price') : undefined,
    display_amount: canShow ? changed('display_amount', '0') : undefined,
  }
  if (Object.values(terms).every((term) => term === undefined)) {
    throw new Refusal('nothing has been changed')
  }
  return { type: 'amend', ...terms } as const
}
