// JSON whose prices, amounts and order ids never pass through a double.
import { LosslessNumber, parse } from 'lossless-json'

// Counts and times. Any other number stays the text that it was sent as.
const integerKeys = new Set([
  ...['id', 'session', 'rule', 'reply_to', 'message_id', 'line', 'tag', 'depth', 'for', 'code'],
  ...['time', 'real_time', 'created', 'updated', 'connected', 'expiration', 'latency_us'],
  ...['count', 'size', 'times', 'skip', 'matches', 'hits', 'open_orders', 'cancelled'],
  ...['messages_in', 'messages_out', 'traffic_size', 'max_log_bytes', 'resets', 'connections'],
  ...['start', 'ends'],
])

function revive(key: string, value: unknown): unknown {
  if (!(value instanceof LosslessNumber)) return value
  return integerKeys.has(key) ? Number(value.value) : value.value
}

export function parseJson(text: string): unknown {
  // The API repeats clients' messages, with whatever keys they have doubled.
  return parse(text, revive, { onDuplicateKey: ({ newValue }) => newValue })
}

/** JSON to send as it was typed. An object would round its numbers, and sort a FIX group's tags. */
export class RawJson {
  constructor(readonly text: string) {}
}

/** As JSON.stringify, but an object's members may be RawJson. */
export function toJson(value: unknown): string {
  if (value instanceof RawJson) return value.text
  if (!isObject(value)) return JSON.stringify(value)
  const members = Object.entries(value).filter(([, inner]) => inner !== undefined)
  return `{${members.map(([key, inner]) => `${JSON.stringify(key)}:${toJson(inner)}`).join(',')}}`
}

export function isJson(text: string): boolean {
  try {
    JSON.parse(text)
    return true
  } catch {
    return false
  }
}

export function isObject(value: unknown): value is Record<string, unknown> {
  return typeof value === 'object' && Object.getPrototypeOf(value ?? 0) === Object.prototype
}

/** With its numbers as LosslessNumber; undefined for anything but one well-formed object. */
export function parseObject(text: string): Record<string, unknown> | undefined {
  try {
    const value = parse(text)
    return isObject(value) ? value : undefined
  } catch {
    return undefined
  }
}
