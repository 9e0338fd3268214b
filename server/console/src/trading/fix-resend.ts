// What the composer's FIX session sends when the server asks for messages again.
import { stringify } from 'lossless-json'

import { isObject, parseObject } from '../api/json'
import { type Envelope, framed, splitFields, valueOf } from './fix-text'

const sessionTypes = ['0', '1', '2', '3', '4', '5', 'A']
const maxKept = 1000

const isApplication = (type: unknown) => typeof type === 'string' && !sessionTypes.includes(type)

/** Nothing for one that was garbled on purpose: it would be lost again. */
function tagValueAgain(text: string, envelope: Envelope): string | undefined {
  const fields = splitFields(text)
  const inner = fields.filter((field) => !/^(9|10)=/.test(field))
  const isSound = fields.every((field) => /^\d+=/.test(field)) && framed(inner, envelope) === text
  if (!isSound || !isApplication(valueOf(fields, 35))) return undefined
  const body = inner.filter((field) => !/^(43|52|122)=/.test(field))
  return framed(['43=Y', `122=${valueOf(fields, 52)}`, ...body], envelope)
}

function jsonAgain(text: string, { SendingTime }: Envelope): string | undefined {
  const { Header, ...rest } = parseObject(text) ?? {}
  if (!isObject(Header) || !isApplication(Header.MsgType)) return undefined
  const marks = { PossDupFlag: 'Y', OrigSendingTime: Header.SendingTime, SendingTime }
  return stringify({ Header: { ...Header, ...marks }, ...rest })
}

export class SentMessages {
  private readonly texts = new Map<number, string>()

  keep(seq: number, text: string): void {
    if (!this.texts.has(seq)) this.texts.set(seq, text)
    if (this.texts.size > maxKept) this.texts.delete(Math.min(...this.texts.keys()))
  }

  /** The orders and the like from `first` up to `end`, and gap fills for all else. */
  again(first: number, end: number, envelope: Envelope): string[] {
    const gapFill = (from: number, to: number) =>
      framed(
        ['35=4', `34=${from}`, '43=Y', `122=${envelope.SendingTime}`, '123=Y', `36=${to}`],
        envelope,
      )
    const answer: string[] = []
    let gapStart = first
    const wanted = [...this.texts].filter(([seq]) => seq >= first && seq < end)
    for (const [seq, text] of wanted.sort(([one], [other]) => one - other)) {
      const isJson = text.startsWith('{')
      const copy = (isJson ? jsonAgain : tagValueAgain)(text, envelope)
      if (copy === undefined) continue
      if (gapStart < seq) answer.push(gapFill(gapStart, seq))
      answer.push(copy)
      // Only the server knows whether JSON was readable. If it was, it ignores this fill.
      if (isJson) answer.push(gapFill(seq, seq + 1))
      gapStart = seq + 1
    }
    return gapStart < end ? [...answer, gapFill(gapStart, end)] : answer
  }
}
