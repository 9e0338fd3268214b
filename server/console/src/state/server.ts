// Whether the server is there, what it is, and its clock. Asking it each second finds a dead
// connection that no socket would report.
import { computed, signal } from '@preact/signals'

import { get, needsToken, reasonOf } from '../api/http'
import type { Action, Clock, Info, Monitor } from '../api/types'

export const role = signal<Info['role'] | undefined>(undefined)
/** Those that this server's rules can have. They are there before `role` is. */
export const actions = signal<Action[]>([])
export const outage = signal<string | undefined>(undefined)
export const clock = signal<(Clock & { readAt: number }) | undefined>(undefined)

export const monitor = signal<Monitor | undefined>(undefined)
export const resets = computed(() => monitor.value?.resets ?? 0)

/** Rises when the server is back after an outage; whatever was read before may be stale. */
export const recoveries = signal(0)

/** The stream's events to ask for. A proxy has no resets. */
export function withResets(event: string): string {
  return role.peek() === 'proxy' ? event : `${event},reset`
}

export function setClock(reading: Clock): void {
  clock.value = { ...reading, readAt: performance.now() }
}

export function exchangeTime(): number {
  const reading = clock.peek()
  if (!reading) return Date.now()
  return Math.floor(reading.time + Number(reading.speed) * (performance.now() - reading.readAt))
}

export async function readMonitor(signal: AbortSignal): Promise<void> {
  monitor.value = await get<Monitor>('monitor', {}, signal)
}

export async function checkServer(): Promise<void> {
  try {
    const patience = AbortSignal.timeout(10_000)
    const isReturning = outage.value !== undefined
    await Promise.all([get<Clock>('clock', {}, patience).then(setClock), readMonitor(patience)])
    if (isReturning || !role.value) {
      actions.value = await get<Action[]>('actions', {}, patience)
      role.value = (await get<Info>('info', {}, patience)).role
    }
    if (isReturning) recoveries.value++
    outage.value = undefined
  } catch (error) {
    outage.value = reasonOf(error)
  }
}

export async function watchServer(): Promise<never> {
  for (;;) {
    if (!needsToken.value) await checkServer()
    await new Promise((resolve) => setTimeout(resolve, 1000))
  }
}
