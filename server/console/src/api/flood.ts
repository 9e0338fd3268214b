// Tells when a stream has more events than can be followed.
import type { Clock, StreamEvent } from './types'

const windowMs = 1000
const maxEvents = 1000
const busyEvents = 30
const maxLagMs = 400

export class FloodGauge {
  private window = { start: 0, events: 0 }
  private speed = 0
  // The least time that an event has taken to arrive, plus the difference between the clocks.
  private quickestMs = Infinity

  isFlooding(event: StreamEvent): boolean {
    const now = performance.now()
    if (now - this.window.start > windowMs) this.window = { start: now, events: 0 }
    const count = ++this.window.events

    // A browser short of CPU reads few events a second, while it falls ever further behind.
    const ageMs = now - (this.realTimeOf(event) ?? NaN)
    if (ageMs < this.quickestMs) this.quickestMs = ageMs
    const isLagging = count > busyEvents && ageMs - this.quickestMs > maxLagMs

    return event.event === 'skipped' || count > maxEvents || isLagging
  }

  /** From any fixed moment. A manual clock says nothing about it. */
  private realTimeOf({ event, data }: StreamEvent): number | undefined {
    const { real_time, updated, time } = data as Partial<Record<string, number>>
    if (event === 'hello') this.speed = Number((data as Clock).speed)
    if (event === 'message') return real_time
    const stamp = event === 'order' ? updated : ['trade', 'tape'].includes(event) ? time : undefined
    return stamp && this.speed > 0 ? stamp / this.speed : undefined
  }
}
