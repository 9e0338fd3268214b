// The page: the bar, the chosen view and the footer.
import { signal } from '@preact/signals'
import type { FunctionComponent } from 'preact'
import { useEffect } from 'preact/hooks'

import { needsToken } from './api/http'
import { ComposerView } from './composer/ComposerView'
import { ConnectionLight, UpstreamFailure } from './ConnectionLight'
import { ControlView } from './control/ControlView'
import { MarketView } from './market/MarketView'
import { DecodeView } from './monitor/DecodeView'
import { MonitorView } from './monitor/MonitorView'
import { PortfolioView } from './portfolio/PortfolioView'
import { useExchangeTime, useFeed } from './state/hooks'
import { marketFeed } from './state/market'
import { clock, outage, role } from './state/server'
import { theme, toggleTheme } from './state/theme'
import { dateAndTime } from './text/format'
import { TokenPrompt } from './TokenPrompt'
import { Dialogs } from './ui/Dialog'
import { Notice } from './ui/notice'
import { useShortcuts } from './ui/shortcuts'

interface View {
  name: string
  Component: FunctionComponent
  needsExchange?: boolean
  keys?: string
}

const views: View[] = [
  { name: 'Market', Component: MarketView, needsExchange: true, keys: 'B buy · S sell' },
  { name: 'Portfolio', Component: PortfolioView, needsExchange: true },
  { name: 'Monitor', Component: MonitorView, keys: '/ filter · P pause · ↑ ↓ select' },
  { name: 'Decode', Component: DecodeView, keys: 'Ctrl+Enter decode · / search · N next problem' },
  { name: 'Composer', Component: ComposerView, needsExchange: true, keys: 'Ctrl+Enter send' },
  { name: 'Control', Component: ControlView },
]

const hashOf = (view: View) => `#${view.name.toLowerCase()}`
const hash = signal(location.hash)
addEventListener('hashchange', () => (hash.value = location.hash))

function ExchangeClock() {
  const now = useExchangeTime()
  const { mode, speed = '1' } = clock.value ?? {}
  return (
    <span class="clock" role="timer" aria-label="Exchange time">
      {dateAndTime(now)} UTC {mode && mode !== 'real' && <span class="tag">{mode}</span>}
      {mode === 'real' && speed !== '1' && <span class="tag">× {speed}</span>}
    </span>
  )
}

function MarketFollower() {
  useFeed(marketFeed)
  return null
}

function Footer({ keys }: { keys: string }) {
  return (
    <footer>
      <span>{keys}</span>
      <a class="push" href="https://www.tradingview.com/" target="_blank" rel="noreferrer">
        TradingView Lightweight Charts™ © TradingView, Inc.
      </a>
      <a href="/console/licences.txt">Licences</a>
    </footer>
  )
}

function Workspace() {
  const isExchange = role.value === 'exchange'
  const offered = views.filter(({ needsExchange }) => isExchange || !needsExchange)
  const view = offered.find((each) => hashOf(each) === hash.value) ?? offered[0]
  const go = (to: View) => () => (location.hash = hashOf(to))
  useShortcuts(Object.fromEntries(offered.map((each, place) => [place + 1, go(each)])))
  useEffect(() => void (document.title = `${view?.name} · jxtp`), [view])

  const isLost = outage.value !== undefined || (isExchange && marketFeed.state.value === 'lost')
  const keys = [`1–${offered.length} views`, view?.keys, 'Esc leave a field']
  return (
    <>
      {isExchange && <MarketFollower />}
      <header class="bar">
        <h1>jxtp{!isExchange && ' proxy'}</h1>
        <nav aria-label="Views">
          {offered.map((each) => (
            <a key={each.name} href={hashOf(each)} aria-current={each === view && 'page'}>
              {each.name}
            </a>
          ))}
        </nav>
        <span class="push" />
        <ConnectionLight isLost={isLost} />
        <ExchangeClock />
        <button onClick={toggleTheme}>{theme.value === 'dark' ? 'Light' : 'Dark'} theme</button>
        {!isLost && <UpstreamFailure />}
        {isLost && (
          <p class="outage" role="alert">
            Reconnecting: {outage.value ?? 'the stream has closed'}. The figures below are stale.
          </p>
        )}
      </header>
      <main>{view && <view.Component />}</main>
      <Footer keys={keys.filter(Boolean).join(' · ')} />
      <Notice />
      <Dialogs />
    </>
  )
}

export function Console() {
  if (needsToken.value) return <TokenPrompt />
  if (role.value) return <Workspace />
  return (
    <main class="prompt" role="status">
      {outage.value ? `Cannot connect: ${outage.value}. Trying again…` : 'Connecting…'}
    </main>
  )
}
