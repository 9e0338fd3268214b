// The composer's own connection, and what has passed over it. Both outlast a change of view.
import { signal } from '@preact/signals'

import type { Protocol } from '../api/types'
import { FixConnection } from '../trading/fix'
import { JxtpConnection } from '../trading/jxtp'
import { withSecret } from '../trading/logins'
import { explain } from './meanings'

export interface Line {
  id: number
  time: number
  direction: 'in' | 'out' | 'closed'
  text: string
}

interface Target {
  protocol: Protocol
  beginString: string
  account: string
  logsIn: boolean
}

const maxLines = 500

/** Newest first. */
export const lines = signal<Line[]>([])
export const current = signal<
  { key: string; connection: JxtpConnection | FixConnection; ready: Promise<void> } | undefined
>(undefined)

let lastLineId = 0

function record(direction: Line['direction'], text: string): void {
  if (direction === 'out' && text.startsWith('{"type":"beat"')) return
  const line = { id: ++lastLineId, time: Date.now(), direction, text }
  lines.value = [line, ...lines.value.slice(0, maxLines - 1)]
}

// Password and RawData hold the secret.
function recordFix(direction: Line['direction'], text: string): void {
  record(direction, text.replace(/(\p{Cc}(?:554|96)=)\P{Cc}*/u, '$1***'))
  const [line] = lines.value
  if (direction === 'out' && line) explain(line, maxLines)
}

function connect({ protocol, beginString, account, logsIn }: Target, typedSecret: string) {
  const connection =
    protocol === 'fix'
      ? new FixConnection(beginString, account, recordFix)
      : new JxtpConnection(record)
  const ready = logsIn
    ? withSecret(account, typedSecret, (secret) => connection.start({ account, secret }))
    : connection.start()
  ready.catch(() => connection.close())
  void connection.closed.then(() => {
    record('closed', 'The connection has closed.')
    if (current.value?.connection === connection) current.value = undefined
  })
  return { connection, ready }
}

/** Connects first, unless it is connected to the same target. */
export async function send(target: Target, typedSecret: string, text: string): Promise<void> {
  const key = JSON.stringify(target)
  let link = current.value
  if (link?.key !== key || link.connection.isClosed) {
    link?.connection.close()
    await link?.connection.closed
    link = current.value = { key, ...connect(target, typedSecret) }
  }
  await link.ready
  link.connection.sendRaw(text)
}
