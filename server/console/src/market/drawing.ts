// Draws the price chart. Only for it and for the ladder's bars do prices become doubles.
import {
  AreaSeries,
  CandlestickSeries,
  createChart,
  createSeriesMarkers,
  HistogramSeries,
  type IChartApi,
  type IPriceLine,
  LineStyle,
  type UTCTimestamp,
} from 'lightweight-charts'

import type { Decimal, Order, Side, Trade } from '../api/types'
import { decimalsOf, sideOf, sum } from '../text/decimal'
import { sizeText } from '../ui/figures'
import { type ChartBar, secondOf, slotOf } from './bars'

const maxLabelledMarks = 6
const maxOrderLines = 6

const colour = (name: string) =>
  getComputedStyle(document.documentElement).getPropertyValue(`--${name}`).trim()

/** Puts together the items that have the same key, in the order of their first. */
function groupsOf<T>(items: T[], keyOf: (item: T) => string): [T, ...T[]][] {
  const groups = new Map<string, [T, ...T[]]>()
  for (const item of items) {
    if (!groups.get(keyOf(item))?.push(item)) groups.set(keyOf(item), [item])
  }
  return [...groups.values()]
}

/** One for each bar and side, at the price of its last fill. */
function marksOf(fills: Trade[], seconds: number, colours: Record<Side, string>) {
  const timeOf = (fill: Trade) => slotOf(secondOf(fill), seconds) as UTCTimestamp
  const groups = groupsOf(fills, (fill) => `${timeOf(fill)} ${sideOf(fill.amount)}`)
  const marks = groups.map((group, place) => {
    const side = sideOf(group[0].amount)
    const total = sizeText(sum(group.map(({ amount }) => amount)))
    return {
      time: timeOf(group[0]),
      price: Number(group[0].price),
      position: side === 'buy' ? 'atPriceBottom' : 'atPriceTop',
      shape: side === 'buy' ? 'arrowUp' : 'arrowDown',
      color: colours[side],
      text: place < maxLabelledMarks ? `${side === 'buy' ? 'B' : 'S'} ${total}` : undefined,
    } as const
  })
  return marks.reverse()
}

const levelOf = (order: Order) =>
  order.triggered === false ? order.instructions?.stop_price : order.price

function nameOf({ amount, triggered, instructions }: Order): string {
  const kind = triggered === false ? 'stop' : instructions?.auction && `on ${instructions.auction}`
  return `${sideOf(amount) === 'buy' ? 'Buy' : 'Sell'}${kind ? ` ${kind}` : ''}`
}

/** One for each price and side, of the newest orders. */
function linesOf(orders: Order[], colours: Record<Side | 'text', string>) {
  const priced = orders.filter((order) => levelOf(order) !== undefined)
  const groups = groupsOf(priced, (order) => `${nameOf(order)} ${levelOf(order)}`)
  return groups.slice(0, maxOrderLines).map((group) => ({
    price: Number(levelOf(group[0])),
    color: colours[sideOf(group[0].amount)],
    axisLabelColor: colours[sideOf(group[0].amount)],
    axisLabelTextColor: colours.text,
    lineStyle: LineStyle.Dashed,
    title: `${nameOf(group[0])} ${sizeText(sum(group.map(({ left }) => left)))}`,
  }))
}

function openChart(container: HTMLElement, seconds: number, isLine: boolean) {
  const lines = { color: colour('faint') }
  return createChart(container, {
    autoSize: true,
    layout: {
      background: { color: colour('panel') },
      textColor: colour('muted'),
      fontFamily: getComputedStyle(container).fontFamily,
      fontSize: 11,
      // It needs an inline style, which the page's policy forbids. The footer credits them instead.
      attributionLogo: false,
    },
    localization: { locale: 'en-US' },
    grid: { vertLines: lines, horzLines: lines },
    rightPriceScale: { borderColor: colour('line'), scaleMargins: { top: 0.15, bottom: 0.15 } },
    timeScale: {
      borderColor: colour('line'),
      timeVisible: seconds < 86_400,
      secondsVisible: seconds < 60,
      rightOffset: 6,
      barSpacing: isLine ? 4 : 8,
    },
  })
}

/** Along the foot, under the prices. */
function addVolumes(chart: IChartApi) {
  const volumes = chart.addSeries(HistogramSeries, {
    priceScaleId: 'volume',
    color: `${colour('edge')}99`,
    priceLineVisible: false,
    lastValueVisible: false,
  })
  volumes.priceScale().applyOptions({ scaleMargins: { top: 0.88, bottom: 0 } })
  return volumes
}

export function startDrawing(
  container: HTMLElement,
  tick: Decimal,
  seconds: number,
  isLine: boolean,
) {
  const chart = openChart(container, seconds, isLine)
  // Green and red are kept for the account's own purchases and sales.
  const accent = colour('accent')
  const colours = { buy: colour('buy'), sell: colour('sell'), text: colour('on-colour') }
  const priceFormat = { type: 'price', precision: decimalsOf(tick), minMove: Number(tick) } as const
  const series = isLine
    ? chart.addSeries(AreaSeries, {
        priceFormat,
        lineWidth: 2,
        lineColor: accent,
        topColor: `${accent}38`,
        bottomColor: `${accent}00`,
      })
    : chart.addSeries(CandlestickSeries, {
        priceFormat,
        upColor: colour('panel'),
        downColor: accent,
        borderColor: accent,
        wickColor: accent,
        priceLineColor: accent,
      })
  const volumes = addVolumes(chart)
  const marks = createSeriesMarkers(series)
  let orderLines: IPriceLine[] = []

  const [grey, hollow] = [colour('muted'), colour('panel')]
  const untraded = ({ open, close }: ChartBar) => ({
    color: close < open ? grey : hollow,
    borderColor: grey,
    wickColor: grey,
  })

  return {
    /** The fills and orders are this instrument's, newest first. */
    draw(bars: ChartBar[], fills: Trade[], openOrders: Order[]) {
      const timed = bars.map((bar) => ({ ...bar, time: bar.time as UTCTimestamp }))
      series.setData(
        timed.map((bar) => ({ ...bar, value: bar.close, ...(!bar.volume && untraded(bar)) })),
      )
      volumes.setData(timed.flatMap(({ time, volume }) => (volume ? { time, value: volume } : [])))
      marks.setMarkers(marksOf(fills, seconds, colours))
      orderLines.forEach((line) => series.removePriceLine(line))
      orderLines = linesOf(openOrders, colours).map((line) => series.createPriceLine(line))
    },
    remove: () => chart.remove(),
  }
}
