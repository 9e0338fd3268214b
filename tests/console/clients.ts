// Other people's trading programs, over TCP. They share no code with the console.
import { createHmac } from 'node:crypto'
import { once } from 'node:events'
import { connect, type Socket } from 'node:net'

import { expect } from '@playwright/test'

import type { Json } from './server'

class Client {
  readonly socket: Socket
  received = ''

  constructor(port: number) {
    this.socket = connect(port, '127.0.0.1').setEncoding('utf8')
    this.socket.on('data', (text: string) => (this.received += text))
    // A test's server is killed with its clients still connected.
    this.socket.on('error', () => this.socket.destroy())
  }

  async until(pattern: RegExp): Promise<RegExpExecArray> {
    for (;;) {
      const found = pattern.exec(this.received)
      if (found) return found
      await once(this.socket, 'data')
    }
  }
}

export class JxtpClient extends Client {
  private seq = 0

  async logIn(account: string): Promise<this> {
    const [, challenge = ''] = await this.until(/"challenge":(\d+),/)
    const key = createHmac('sha256', secretOf(account)).update(challenge).digest('hex')
    expect(await this.ask({ type: 'auth', account, key })).toMatchObject({ type: 'ok' })
    return this
  }

  /** The direct reply. */
  async ask(request: Json): Promise<Json> {
    const seq = this.seq++
    this.socket.write(JSON.stringify({ ...request, time: Date.now(), seq }))
    const [reply] = await this.until(new RegExp(`^.*"for":${seq},.*\n`, 'm'))
    return JSON.parse(reply) as Json
  }

  order(id: string | undefined, amount: number | string, price: string, more: Json = {}) {
    return this.ask({ type: 'order', id, instrument: 'ACME', amount, price, mode: 'GTC', ...more })
  }
}

/** From fields between bars, starting with MsgType. */
export function fixMessage(fields: string): string {
  const body = `${fields}|`.replaceAll('|', '\x01')
  const text = `8=FIX.4.4\x019=${Buffer.byteLength(body)}\x01${body}`
  const checksum = Buffer.from(text).reduce((sum, byte) => sum + byte, 0) % 256
  return `${text}10=${String(checksum).padStart(3, '0')}\x01`
}

export class FixClient extends Client {
  private seq = 1
  private account = ''

  async logIn(account: string): Promise<this> {
    this.account = account
    this.send('A', `98=0|108=30|141=Y|554=${secretOf(account)}`)
    await this.until(/35=A/)
    return this
  }

  send(type: string, fields: string): void {
    const now = new Date().toISOString().replace(/[-Z]/g, '').replace('T', '-')
    const header = `35=${type}|49=${this.account}|56=JXTP|34=${this.seq++}|52=${now}`
    this.socket.write(fixMessage(`${header}|${fields.replace('$NOW', now)}`))
  }

  /** The first that has this field, with bars between its fields. */
  async message(field: string): Promise<string> {
    const rest = '(?:(?!\x0110=)[^])*'
    const [text] = await this.until(new RegExp(`8=FIX${rest}\x01${field}(?=\x01)${rest}\x0110=`))
    return text.replaceAll('\x01', '|')
  }
}

const secretOf = (account: string) => (account.startsWith('demo') ? account : `${account}'s secret`)
