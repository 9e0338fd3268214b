// Arithmetic and layout for exact decimals, which stay text.
import Big from 'big.js'

import type { Decimal, Side } from '../api/types'

export const isZero = (value: Decimal) => !/[1-9]/.test(value)
export const sideOf = (amount: Decimal): Side => (amount.startsWith('-') ? 'sell' : 'buy')
export const sizeOf = (amount: Decimal): Decimal => amount.replace(/^-/, '')
export const signed = (side: Side, size: Decimal): Decimal => (side === 'sell' ? `-${size}` : size)
export const decimalsOf = (value: Decimal) => value.split('.')[1]?.length ?? 0

export function sum(values: Decimal[]): Decimal {
  return values.reduce((total, value) => total.plus(value), Big(0)).toFixed()
}

export function difference(one: Decimal, other: Decimal): Decimal {
  return Big(one).minus(other).toFixed()
}

/** `start` plus `count` steps. */
export function stepped(start: Decimal, step: Decimal, count: number): Decimal {
  return Big(step).times(count).plus(start).toFixed()
}

/** Adds zeros so that a column lines up. It never rounds. */
export function padded(value: Decimal, decimals: number): string {
  const missing = decimals - decimalsOf(value)
  return missing > 0 ? `${value}${value.includes('.') ? '' : '.'}${'0'.repeat(missing)}` : value
}

export function grouped(value: Decimal | number): string {
  return String(value).replace(/\d+/, (whole) => whole.replace(/\B(?=(\d{3})+$)/g, ','))
}
