// A JXTP client.
import { hmac } from '@noble/hashes/hmac'
import { sha256 } from '@noble/hashes/sha2'
import { bytesToHex } from '@noble/hashes/utils'

import { Refusal } from '../api/http'
import { parseJson, parseObject } from '../api/json'
import { Connection, type Observer } from './connection'

export interface Reply {
  type: string
  for?: number
  challenge?: string
  value?: string
  code?: number
  reason?: string
  cancelled?: number
}

const fieldsByCode: Record<number, string> = { 6: 'secret', 9: 'id', 19: 'post_only', 20: 'amount' }
const fieldNames = /\b(stop_price|display_amount|min_amount|post_only|price|amount|expiration|id)\b/

// A reason names the field at fault before any other.
function refusalOf({ code = 0, reason = 'refused' }: Reply): Refusal {
  const named = /^(the|an) order .*\balone,/.test(reason) ? 'auction' : fieldNames.exec(reason)?.[0]
  return new Refusal(`${reason} (code ${code})`, fieldsByCode[code] ?? named)
}

export class JxtpConnection extends Connection<Reply> {
  private seq = 0

  constructor(observe?: Observer) {
    super('/jxtp', observe)
  }

  /** Call it at once, before the server's greeting can arrive. */
  async start(login?: { account: string; secret: string }): Promise<void> {
    const { challenge = '' } = await this.inTime(this.eventual(({ type }) => type === 'hello'))
    if (!login) return
    // The browser's own HMAC is missing from pages that come over plain HTTP from another host.
    const key = bytesToHex(hmac(sha256, login.secret, challenge))
    await this.ask({ type: 'auth', account: login.account, key })
  }

  /** The direct reply, or a Refusal if that is a rejection. */
  async ask(request: object): Promise<Reply> {
    const seq = this.seq++
    this.write(JSON.stringify({ ...request, time: Date.now(), seq }))
    const answer = this.eventual((message) => message.for === seq).then((reply) => {
      if (reply.type === 'reject' || reply.value === 'REJECTED') throw refusalOf(reply)
      return reply
    })
    return this.inTime(answer)
  }

  /** Sends it as typed, but adds `time` and `seq` to an object that lacks them. */
  sendRaw(text: string): void {
    const given = parseObject(text)
    if (!given) return this.write(text)
    const seq = 'seq' in given ? Number(given.seq) : this.seq
    if (Number.isSafeInteger(seq)) this.seq = Math.max(this.seq, seq + 1)
    const missing = Object.entries({ time: Date.now(), seq }).filter(([key]) => !(key in given))
    const fields = [text.trim().slice(1, -1).trim(), ...missing.map(([key, n]) => `"${key}":${n}`)]
    this.write(`{${fields.filter(Boolean).join(',')}}`)
  }

  protected read(text: string): Reply {
    return parseJson(text) as Reply
  }
}
