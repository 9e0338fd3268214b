// Has the server put the FIX answers in the conversation into words.
import { signal } from '@preact/signals'

import { postBytes } from '../api/http'
import type { LogEntry } from '../api/types'
import { kindOf, summaryOf } from '../monitor/summary'

interface Line {
  text: string
}

const maxBatch = 50

/** Replaced at each addition, so that the page draws again. */
export const meanings = signal({ byLine: new WeakMap<Line, string>() })

const waiting: Line[] = []
let isAsking = false

async function ask(): Promise<void> {
  isAsking = true
  while (waiting.length > 0) {
    const lines = waiting.splice(-maxBatch)
    const log = new Blob(lines.map(({ text }) => `${text.replaceAll('\n', ' ')}\n`))
    // The line still shows its codes, and the page's banner tells of an outage.
    const entries = await postBytes<LogEntry[]>('decode', {}, log).catch(() => [])
    const { byLine } = meanings.value
    for (const entry of entries) {
      const line = lines[entry.line - 1]
      if (line && entry.fields) byLine.set(line, `${kindOf(entry)} ${summaryOf(entry, Infinity)}`)
    }
    meanings.value = { byLine }
  }
  isAsking = false
}

/** `shown` is how many lines the conversation keeps. */
export function explain(line: Line, shown: number): void {
  if (waiting.push(line) > shown) waiting.shift()
  if (!isAsking) void ask()
}
