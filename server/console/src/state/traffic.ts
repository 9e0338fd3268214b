// The latest messages of all connections, and a count of those that the page has had to skip.
import { signal } from '@preact/signals'

import { dataOf, Feed } from '../api/feed'
import { get } from '../api/http'
import type { Message, StreamEvent } from '../api/types'
import { readMonitor, resets, withResets } from './server'

export const maxMessages = 5000
export const messagesAtStart = 1000

/** Newest first. */
export const messages = signal<Message[] | undefined>(undefined)
export const skipped = signal(0)

export const latestId = () => messages.value?.[0]?.id ?? 0

let resetsSeen = 0

function forget(): void {
  resetsSeen = resets.peek()
  messages.value = undefined
  skipped.value = 0
}

// Ids have no gaps, so they tell exactly what was missed.
function take(arrived: Message[]): void {
  const held = messages.value ?? []
  let lastId = held[0]?.id
  const added = arrived.filter(({ id }) => id > (lastId ?? 0))
  for (const { id } of added) {
    skipped.value += id - (lastId ?? id - 1) - 1
    lastId = id
  }
  messages.value = [...added.reverse(), ...held].slice(0, maxMessages)
}

// A flooded feed hangs up, and so may miss the event of a reset.
const hasMissedReset = () => resetsSeen !== resets.peek()

export function followTraffic(): Feed {
  async function load(signal: AbortSignal): Promise<void> {
    await readMonitor(signal)
    const latest = await get<Message[]>('messages', { last: messagesAtStart }, signal)
    const goesOn = feed.state.value === 'flooded' && !hasMissedReset()
    if (!goesOn) forget()
    if (goesOn) take(latest)
    else messages.value = latest.reverse()
  }

  const apply = (events: StreamEvent[]) => take(dataOf(events, 'message'))
  const sample = (events: StreamEvent[]) => (hasMissedReset() ? forget() : apply(events))
  const feed: Feed = new Feed({ events: withResets('message') }, { load, apply, sample })
  return feed
}
