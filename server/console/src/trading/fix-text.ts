// Tag=value FIX as a person types it, and as the wire wants it.
export const soh = '\x01'

/** Each is "tag=value", or whatever else was typed: a mistake may be the point. */
export function splitFields(text: string): string[] {
  const fields = text.includes(soh) ? text.trim().split(soh) : text.split(/\s*[|\n]\s*/)
  return fields.filter((field) => field.trim() !== '').map((field) => field.trimStart())
}

export function valueOf(fields: string[], tag: number): string | undefined {
  return fields.find((field) => field.startsWith(`${tag}=`))?.slice(`${tag}=`.length)
}

export function fixTime(epochMs: number): string {
  return new Date(epochMs).toISOString().replace(/[-Z]/g, '').replace('T', '-')
}

export interface Envelope {
  BeginString: string
  SenderCompID: string
  TargetCompID: string
  MsgSeqNum: string
  SendingTime: string
}

/** Puts the envelope around the fields. Any of its tags that is among them is kept as given. */
export function framed(fields: string[], envelope: Envelope): string {
  const rest = [...fields]
  const take = (tag: number, fallback?: string) => {
    const place = rest.findIndex((field) => field.startsWith(`${tag}=`))
    if (place >= 0) return rest.splice(place, 1).join('') + soh
    return fallback === undefined ? '' : `${tag}=${fallback}${soh}`
  }
  const begin = take(8, envelope.BeginString)
  const [givenLength, givenChecksum] = [take(9), take(10)]
  const header =
    take(35) +
    take(49, envelope.SenderCompID) +
    take(56, envelope.TargetCompID) +
    take(34, envelope.MsgSeqNum) +
    take(52, envelope.SendingTime)
  const body = header + rest.map((field) => field + soh).join('')
  const counted = begin + (givenLength || `9=${byteLength(body)}${soh}`) + body
  const checksum = new TextEncoder().encode(counted).reduce((total, byte) => total + byte, 0) % 256
  return counted + (givenChecksum || `10=${String(checksum).padStart(3, '0')}${soh}`)
}

export function byteLength(text: string): number {
  return new TextEncoder().encode(text).length
}
