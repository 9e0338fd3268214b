// Numbers as people type them, read alike in every form.
import { Refusal } from '../api/http'
import type { Decimal } from '../api/types'

const decimal = /^-?(\d+\.?\d*|\.\d+)(e[-+]?\d{1,2})?$/i
const thousands = /^-?[1-9]\d{0,2}(,\d{3})+(\.\d*)?$/
const oneComma = /^-?\d*,\d+$/

/**
 * Nothing for an empty field. A comma stands between thousands only where it can be nothing else:
 * beside a point or another comma, or in a field that `isWhole`. 109,500 may well be 109.5.
 */
export function numberIn(text: string, field: string, isWhole = false): Decimal | undefined {
  const typed = text.trim()
  if (typed === '') return undefined
  if (decimal.test(typed)) return typed
  const joined = typed.replaceAll(',', '')
  if (!oneComma.test(typed)) {
    if (thousands.test(typed)) return joined
    throw new Refusal(`${field} "${typed}" is not a number`, field)
  }
  if (isWhole && thousands.test(typed)) return joined
  const readings = [typed.replace(',', '.'), ...(thousands.test(typed) ? [joined] : [])]
  throw new Refusal(
    `${field} "${typed}" has a comma that could be a decimal mark; write ${readings.join(' or ')}`,
    field,
  )
}

/** A fraction is passed on as text, for the server to say what the field takes. */
export function integerIn(text: string, field: string): number | string | undefined {
  const value = numberIn(text, field, true)
  return value !== undefined && /^-?\d{1,15}$/.test(value) ? Number(value) : value
}
