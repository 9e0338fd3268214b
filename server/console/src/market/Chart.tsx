// The chosen instrument's price, with the account's fills and open orders on it.
import { signal } from '@preact/signals'
import { useEffect, useRef, useState } from 'preact/hooks'

import type { Book, Instrument, Order, Print, Trade } from '../api/types'
import { useCandles } from '../state/candles'
import { isOpen, type Live } from '../state/history'
import { historyOf } from '../state/prices'
import { theme } from '../state/theme'
import { counted, visible } from '../text/format'
import { Picker } from '../ui/choices'
import { Panel } from '../ui/Panel'
import { StateTag } from '../ui/phases'
import { barsOf } from './bars'
import { startDrawing } from './drawing'

const redrawMs = 300
const line = { name: 'Line', interval: '1s', seconds: 1 }
const scales = [
  line,
  { name: '1 s', interval: '1s', seconds: 1 },
  { name: '5 s', interval: '5s', seconds: 5 },
  { name: '15 s', interval: '15s', seconds: 15 },
  { name: '1 min', interval: '1m', seconds: 60 },
  { name: '5 min', interval: '5m', seconds: 300 },
  { name: '15 min', interval: '15m', seconds: 900 },
  { name: '1 hour', interval: '1h', seconds: 3600 },
  { name: '1 day', interval: '1d', seconds: 86_400 },
]

const chosenScale = signal(sessionStorage.getItem('interval') ?? '')

function chooseScale(name: string): void {
  chosenScale.value = name
  sessionStorage.setItem('interval', name)
}

interface Props {
  instrument: Instrument
  book?: Book
  tape: Live<Print>
  fills: Trade[]
  orders: Order[]
}

export function Chart({ instrument, book, tape, fills, orders }: Props) {
  const { symbol, tick } = instrument
  const scale = scales.find(({ name }) => name === chosenScale.value) ?? line
  const { seconds } = scale
  const isLine = scale === line
  const candles = useCandles(symbol, scale.interval)
  // A sample may be older than the candles.
  const prints = tape.isSampled ? undefined : tape.rows
  const [drawn, setDrawn] = useState({ bars: 0, traded: 0 })
  const drawing = useRef<ReturnType<typeof startDrawing>>()
  const lastDrawn = useRef(0)
  const container = useRef<HTMLDivElement>(null)
  const palette = theme.value

  useEffect(() => {
    if (!container.current) return
    drawing.current = startDrawing(container.current, tick, seconds, isLine)
    lastDrawn.current = 0
    return drawing.current.remove
  }, [symbol, tick, seconds, isLine, palette])

  useEffect(() => {
    function draw() {
      lastDrawn.current = performance.now()
      const open = orders.filter((order) => isOpen(order) && order.instrument === symbol)
      const past = { candles: candles ?? [], prints: prints ?? [], quotes: historyOf(symbol) }
      const bars = barsOf({ ...past, fills }, seconds, isLine)
      drawing.current?.draw(bars, fills, open)
      setDrawn({ bars: bars.length, traded: bars.filter(({ volume }) => volume).length })
    }
    const timer = setTimeout(draw, lastDrawn.current + redrawMs - performance.now())
    return () => clearTimeout(timer)
  }, [symbol, tick, seconds, isLine, palette, book, candles, prints, fills, orders])

  const names = scales.map(({ name }) => name)
  const tools = (
    <>
      <b class="symbol">{visible(symbol)}</b>
      <StateTag of={instrument} />
      <span class="push">
        <Picker label="Interval" value={scale.name} options={names} onChange={chooseScale} />
      </span>
    </>
  )
  const ids = Object.entries(instrument.ids ?? {}).map(([source, id]) => (
    <span key={source}>
      {source === 'exchange' ? 'Exchange' : source.toUpperCase()} {visible(id)}
    </span>
  ))
  const label =
    `The price of ${symbol} in ${counted(drawn.bars, 'period')}, ${drawn.traded} of them traded, ` +
    `with ${counted(fills.length, 'own fill')}`
  return (
    <Panel title="Chart" area="chart" tools={tools}>
      <div class="chart" ref={container} role="img" aria-label={label} />
      {ids.length > 0 && <footer class="ids">{ids}</footer>}
    </Panel>
  )
}
