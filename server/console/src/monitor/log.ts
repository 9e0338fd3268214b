// The log that Decode shows, which outlasts a change of view.
import { signal } from '@preact/signals'

import { postBytes, Refusal } from '../api/http'
import type { Life, LogEntry } from '../api/types'
import { monitor } from '../state/server'
import { grouped } from '../text/decimal'
import { counted, visible } from '../text/format'
import { kindOf, pairsOf } from './summary'
import { messagesOf } from './Timeline'

interface Log {
  /** Each one's id is its place, from 1. */
  entries: LogEntry[]
  /** By message. */
  lives: Map<number, Life>
}

export const log = signal<Log | undefined>(undefined)
export const selectedId = signal<number | undefined>(undefined)
export const searchWords = signal('')

export const hasProblems = (entry: LogEntry) => entry.problems.length > 0

/** Windows' tools save a log in UTF-16, which no FIX message was sent in. */
async function withoutUtf16(bytes: Blob): Promise<Blob> {
  const mark = new Uint8Array(await bytes.slice(0, 2).arrayBuffer()).join()
  const encoding = { '255,254': 'utf-16le', '254,255': 'utf-16be' }[mark]
  return encoding ? new Blob([new TextDecoder(encoding).decode(await bytes.arrayBuffer())]) : bytes
}

/** Returns what there is to say of it. */
export async function decodeLog(bytes: Blob): Promise<string> {
  const limit = monitor.value?.max_log_bytes ?? Infinity
  if (bytes.size > limit) {
    throw new Refusal(
      `the log has ${counted(bytes.size, 'byte')}, and the limit is ${grouped(limit)} ` +
        '(max_http_bytes); the command jxtp decode takes any size',
    )
  }
  const { messages, lives } = await postBytes<{ messages: LogEntry[]; lives: Life[] }>(
    'decode',
    { lives: true },
    await withoutUtf16(bytes),
  )
  const byMessage = lives.flatMap((life) => messagesOf(life).map((id) => [id, life] as const))
  log.value = { entries: messages, lives: new Map(byMessage) }
  selectedId.value = messages[0]?.id
  searchWords.value = ''
  const faulty = messages.filter(hasProblems).length
  const problems = faulty > 0 ? `, ${grouped(faulty)} with problems` : ''
  return `${counted(messages.length, 'message')}${problems}.`
}

const searchTexts = new WeakMap<LogEntry, string>()

function searchTextOf(entry: LogEntry): string {
  const parts = () => [entry.protocol, kindOf(entry), entry.text, pairsOf(entry), entry.problems]
  const text = searchTexts.get(entry) ?? visible(parts().flat().join(' ')).toLowerCase()
  searchTexts.set(entry, text)
  return text
}

/** Those that hold all the words. */
export function searched(entries: LogEntry[], text: string): LogEntry[] {
  const words = text.toLowerCase().match(/\S+/g) ?? []
  return entries.filter((entry) => words.every((word) => searchTextOf(entry).includes(word)))
}
