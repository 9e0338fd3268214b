// As much of a FIX session as it takes to send messages by hand.
import { stringify } from 'lossless-json'

import { get, Refusal } from '../api/http'
import { isObject, parseObject } from '../api/json'
import type { FixSession } from '../api/types'
import { Connection, type Observer } from './connection'
import { SentMessages } from './fix-resend'
import { byteLength, type Envelope, fixTime, framed, splitFields, valueOf } from './fix-text'

type Fields = Partial<Record<string, string>>

const heartbeatSeconds = 30

export const beginStrings = ['FIX.4.0', 'FIX.4.1', 'FIX.4.2', 'FIX.4.3', 'FIX.4.4', 'FIXT.1.1']

export class FixConnection extends Connection<Fields> {
  private seq = 1
  private readonly sent = new SentMessages()
  private compIds: Pick<Envelope, 'SenderCompID' | 'TargetCompID'>

  constructor(
    private readonly beginString: string,
    private readonly account: string,
    observe: Observer,
  ) {
    super('/fix', observe)
    this.compIds = { SenderCompID: account, TargetCompID: 'JXTP' }
  }

  async start(login?: { secret: string }): Promise<void> {
    await this.opened()
    // A QuickFIX settings file may have given the session other names.
    const sessions = await get<FixSession[]>('fix/sessions', { account: this.account })
    const known = sessions.find((session) => session.begin_string === this.beginString)
    if (known) {
      this.compIds = { SenderCompID: known.client_comp_id, TargetCompID: known.server_comp_id }
    }
    if (login) await this.logOn(login.secret)
  }

  /** Takes tag=value or FIX JSON, and adds what it lacks of the envelope. */
  sendRaw(text: string): void {
    if (!text.trimStart().startsWith('{')) return this.send(splitFields(text))
    const given = parseObject(text)
    if (!given || !isObject(given.Header)) return this.write(text)
    const Header = { ...this.envelope(given.Header.MsgSeqNum), ...given.Header }
    this.writeNumbered(Header.MsgSeqNum, stringify({ ...given, Header }) ?? text)
  }

  protected read(text: string): Fields {
    const { Header, Body } = JSON.parse(text) as Record<string, Fields>
    const fields = { ...Header, ...Body }
    if (fields.MsgType === '1') this.send(['35=0', `112=${fields.TestReqID}`])
    if (fields.MsgType === '2') {
      const answer = this.sent.again(Number(fields.BeginSeqNo), this.seq, this.envelope(0))
      answer.forEach((each) => this.write(each))
    }
    return fields
  }

  private async logOn(secret: string): Promise<void> {
    const version = this.beginString
    const hasPassword = version >= 'FIX.4.3'
    const password = hasPassword ? [`554=${secret}`] : [`95=${byteLength(secret)}`, `96=${secret}`]
    this.send([
      ...['35=A', '98=0', `108=${heartbeatSeconds}`, '141=Y'],
      ...(secret === '' ? [] : password),
      ...(version === 'FIXT.1.1' ? ['1137=9'] : []),
    ])
    const answer = this.eventual(({ MsgType }) => MsgType === 'A' || MsgType === '5')
    const reply = await this.inTime(answer).catch(() => {
      throw new Refusal('the Logon got no answer; the findings in Monitor say why', 'account')
    })
    if (reply.MsgType === '5') throw new Refusal(reply.Text ?? 'the Logon was refused', 'secret')
    const beat = () => this.isClosed || this.send(['35=0'])
    const timer = setInterval(beat, heartbeatSeconds * 1000)
    void this.closed.then(() => clearInterval(timer))
  }

  private send(fields: string[]): void {
    const envelope = this.envelope(valueOf(fields, 34))
    this.writeNumbered(envelope.MsgSeqNum, framed(fields, envelope))
  }

  private writeNumbered(seq: string, text: string): void {
    this.write(text)
    if (Number.isSafeInteger(Number(seq))) this.sent.keep(Number(seq), text)
  }

  /** Milliseconds came with FIX 4.2. */
  private now(): string {
    return fixTime(Date.now()).slice(0, this.beginString < 'FIX.4.2' ? -4 : undefined)
  }

  private envelope(givenSeq: unknown): Envelope {
    const seq = Number(givenSeq ?? this.seq)
    if (Number.isSafeInteger(seq)) this.seq = Math.max(this.seq, seq + 1)
    return {
      BeginString: this.beginString,
      ...this.compIds,
      MsgSeqNum: String(seq),
      SendingTime: this.now(),
    }
  }
}
