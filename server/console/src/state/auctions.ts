// Which orders wait for an auction. The API tells that only by their terms and the market's phase.
import type { Order } from '../api/types'
import { instruments } from './market'

/** Of an open order that is neither held nor an untriggered stop. */
export function awaitedBy(order: Order): 'open' | 'close' | 'auction' | undefined {
  const isGathered = order.price === undefined && instruments.value.get(order.instrument)?.auction
  return order.instructions?.auction ?? (isGathered ? 'auction' : undefined)
}
