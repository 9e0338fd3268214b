// The size in front of a resting order, which is asked for only while its row is in view.
import { useEffect, useRef, useState } from 'preact/hooks'

import type { Decimal, Order } from '../api/types'
import { watchQueue } from '../state/queues'
import { sizeText } from '../ui/figures'

export function Ahead({ of: { id, account, order } }: { of: Order }) {
  const element = useRef<HTMLSpanElement>(null)
  const [ahead, show] = useState<Decimal | undefined>(undefined)

  useEffect(() => {
    let stop: (() => void) | undefined
    const observer = new IntersectionObserver((changes) => {
      stop?.()
      if (changes.at(-1)?.isIntersecting) stop = watchQueue({ order: { id, account, order }, show })
      else show(undefined)
    })
    if (element.current) observer.observe(element.current)
    return () => {
      observer.disconnect()
      stop?.()
    }
  }, [id, account, order])

  return (
    <span ref={element} title="The size shown in front of it at its price">
      {ahead === undefined ? <span class="muted">–</span> : sizeText(ahead)}
    </span>
  )
}
