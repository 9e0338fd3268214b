// A message in one line.
import type { Entry } from '../api/types'
import { isObject } from '../api/json'
import type { Column } from '../ui/Table'

const jxtpEnvelope = new Set(['type', 'time', 'seq', 'for', 'nano', 'order', 'instrument'])
// The header, the trailer, what has a column of its own, and ids and times that say little.
const fixEnvelope = new Set([8, 9, 10, 11, 17, 21, 34, 35, 37, 49, 52, 55, 56, 60])

export function kindOf({ type, msg_type }: Pick<Entry, 'type' | 'msg_type'>): string {
  return msg_type === undefined ? (type ?? '?') : `${type ?? ''} (${msg_type})`.trim()
}

export function brief(value: unknown): string {
  if (Array.isArray(value)) return `[${value.map(brief).join(', ')}]`
  if (!isObject(value)) return String(value)
  return `{${Object.entries(value)
    .map(([key, inner]) => `${key} ${brief(inner)}`)
    .join(', ')}}`
}

/** Its fields as "Side=buy", without those whose tag or key `isLeftOut`. */
export function pairsOf(
  { message, fields }: Entry,
  isLeftOut: (key: number | string) => boolean = () => false,
): string[] {
  return (
    fields
      ?.filter(({ tag }) => !isLeftOut(tag))
      .map(({ tag, name, value, meaning }) => `${name ?? tag}=${meaning ?? value}`) ??
    Object.entries(message ?? {})
      .filter(([key]) => !isLeftOut(key))
      .map(([key, value]) => `${key}=${brief(value)}`)
  )
}

/** What the columns beside it do not say. */
export function summaryOf(entry: Entry, maxLength = 300): string {
  const { type, message, fields, text } = entry
  const isEnvelope = (key: number | string) =>
    typeof key === 'number'
      ? fixEnvelope.has(key)
      : jxtpEnvelope.has(key) || (key === 'id' && type === 'order')
  return (fields || message ? pairsOf(entry, isEnvelope).join(' ') : text).slice(0, maxLength)
}

export const contentColumns: Column<Entry>[] = [
  { title: 'Type', fit: 'shrinks', cell: kindOf },
  { title: 'Order', fit: 'shrinks', cell: (entry) => entry.order },
  { title: 'Instrument', fit: 'shrinks', cell: (entry) => entry.instrument },
]
