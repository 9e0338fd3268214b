// Orders' places in their queues. The API tells of one order at a time, so they take turns.
import { get } from '../api/http'
import type { Decimal, Order } from '../api/types'

interface Watch {
  order: Pick<Order, 'id' | 'account' | 'order'>
  show: (ahead: Decimal | undefined) => void
}

const looksPerRound = 10
const restMs = 1000

// In the order of their turns.
const watches = new Set<Watch>()
let isLooking = false

async function look(watch: Watch): Promise<void> {
  if (!watches.delete(watch)) return
  watches.add(watch)
  const { id, account, order } = watch.order
  // The page's banner tells of an outage, and the next round tries again.
  const rows = await get<Order[]>('orders', { account, order }).catch(() => undefined)
  if (rows && watches.has(watch)) watch.show(rows.find((row) => row.id === id)?.ahead)
}

async function takeTurns(): Promise<void> {
  isLooking = true
  while (watches.size > 0) {
    for (const watch of [...watches].slice(0, looksPerRound)) await look(watch)
    await new Promise((resolve) => setTimeout(resolve, restMs))
  }
  isLooking = false
}

/** Until the result is called. */
export function watchQueue(watch: Watch): () => void {
  watches.add(watch)
  if (!isLooking) void takeTurns()
  return () => watches.delete(watch)
}
