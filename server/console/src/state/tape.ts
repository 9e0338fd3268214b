// An instrument's latest trades, whoever made them.
import { signal } from '@preact/signals'
import { useMemo } from 'preact/hooks'

import { dataOf, Feed } from '../api/feed'
import { get } from '../api/http'
import type { Print, StreamEvent } from '../api/types'
import { type Live, useLive } from './history'

const maxPrints = 500

function followTape(instrument: string) {
  const rows = signal<Print[] | undefined>(undefined)

  async function load(signal: AbortSignal): Promise<void> {
    rows.value = (await get<Print[]>('tape', { instrument, limit: maxPrints }, signal)).reverse()
  }

  function apply(events: StreamEvent[]): void {
    const held = rows.value ?? []
    const added = dataOf<Print>(events, 'tape').filter(
      (print) => print.instrument === instrument && print.id > (held[0]?.id ?? 0),
    )
    if (added.length > 0) rows.value = [...added.reverse(), ...held].slice(0, maxPrints)
  }

  // A flood's own events would leave gaps, and may all be another instrument's or hide a reset.
  const sample = (_: StreamEvent[], signal: AbortSignal) => load(signal)
  return { rows, feed: new Feed({ events: 'tape,reset' }, { load, apply, sample }) }
}

export function useTape(instrument: string): Live<Print> {
  return useLive(useMemo(() => followTape(instrument), [instrument]))
}
