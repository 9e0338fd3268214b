// What orders would cost, by the exchange's own rules in matching/affording.cpp.
import Big from 'big.js'

import type { Book, Decimal, Fees, Instrument, Level, Percentage, Side } from '../api/types'
import { decimalsOf } from '../text/decimal'

export interface Plan {
  instrument: Instrument
  fees?: Fees
  book?: Book
  side: Side
  /** Of each order. */
  size: Decimal
  /** One for each order; a market order has none. */
  prices: (Decimal | undefined)[]
  /** The part of the position that they could close. */
  reducible: Decimal
  isStop: boolean
}

export interface Estimate {
  value: Decimal
  fee: Decimal
  /** Of a funded account's available funds. */
  needed: Decimal
  /** The book shows too little to fill them, and the sums leave the rest out. */
  isPartial: boolean
}

const zero = Big(0)
const least = (one: Big, other: Big) => (one.lt(other) ? one : other)
const most = (one: Big, other: Big) => (one.gt(other) ? one : other)
const rateOf = (percentage: Percentage) => Big(percentage.slice(0, -1)).times('0.01')

/** The size and the sum of price × size that the levels give, once `skipped` has been taken. */
function sweep(levels: Level[], skipped: Big, wanted: Big) {
  let [size, turnover, ahead] = [zero, zero, skipped]
  for (const { p, v } of levels) {
    const passed = least(ahead, Big(v))
    const taken = least(Big(v).minus(passed), wanted.minus(size))
    ahead = ahead.minus(passed)
    size = size.plus(taken)
    turnover = turnover.plus(taken.times(p))
  }
  return { size, turnover }
}

function takerFee(fees: Fees | undefined, value: Big, size: Big): Big {
  if (!fees || size.eq(0)) return zero
  const plain = rateOf(fees.taker).times(value).plus(size.times(fees.per_unit))
  return Big(fees.minimum).eq(0) ? plain : most(plain, Big(fees.minimum))
}

/** Nothing for a market order that faces an empty book. */
export function estimate({ instrument, fees, book, side, ...plan }: Plan): Estimate | undefined {
  const { tick, lot, multiplier = '1', margin } = instrument
  const levels = (side === 'buy' ? book?.asks : book?.bids) ?? []
  if (levels.length === 0 && plan.prices.includes(undefined)) return undefined
  const places = Math.max(10, decimalsOf(tick) + decimalsOf(lot) + decimalsOf(multiplier))
  const size = Big(plan.size)
  const share = margin ? rateOf(margin.initial) : Big(side === 'buy' ? 1 : 0)
  // A sale fills at the bid, however little it asks, unless it waits for another market.
  const floor = side === 'sell' && !plan.isStop ? Big(levels[0]?.p ?? 0) : zero

  let [value, fee, needed, isPartial] = [zero, zero, zero, false]
  plan.prices.forEach((price, place) => {
    const before = size.times(place)
    const worth = (part: Big, lowest = zero) =>
      (price === undefined
        ? sweep(levels, before, part).turnover
        : most(Big(price), lowest).times(part)
      ).times(multiplier)
    const filled = price === undefined ? sweep(levels, before, size).size : size
    value = value.plus(worth(size))
    fee = fee.plus(takerFee(fees, worth(size), filled).round(places))
    isPartial ||= filled.lt(size)

    const canReduce = margin !== undefined || side === 'sell'
    const closed = canReduce ? least(most(Big(plan.reducible).minus(before), zero), filled) : zero
    if (closed.eq(filled)) return
    const whole = worth(size, floor)
    const toOpen = whole.minus(worth(closed, floor)).times(share).round(places)
    needed = needed.plus(toOpen).plus(most(takerFee(fees, whole, filled).round(places), zero))
  })
  return { value: value.toFixed(), fee: fee.toFixed(), needed: needed.toFixed(), isPartial }
}

/**
 * For market orders that wait for an auction, and so sweep nothing. They are valued at `expected`,
 * or else at the best opposite price, which is the one at which the exchange checks the funds.
 */
export function estimateWaiting(plan: Plan, expected?: Decimal): Estimate | undefined {
  const best = (plan.side === 'buy' ? plan.book?.asks : plan.book?.bids)?.[0]?.p
  const at = (price: Decimal | undefined) =>
    price ? estimate({ ...plan, prices: plan.prices.map(() => price) }) : undefined
  const [valued, checked] = [at(expected ?? best), at(best ?? expected)]
  return valued && checked && { ...valued, needed: checked.needed }
}
