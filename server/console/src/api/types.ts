// What the control API returns, as parseJson reads it. /api/openapi.json has the details.

/** Exact decimal text, whether JSON had it as a string or as a number. */
export type Decimal = string
export type Protocol = 'jxtp' | 'fix'
export type Side = 'buy' | 'sell'

export interface Info {
  role: 'exchange' | 'proxy'
}

export interface Monitor {
  traffic_size: number
  max_log_bytes: number
  resets: number
  upstream?: { address: string; connections: number; failure?: string }
}

export interface Clock {
  time: number
  mode: 'real' | 'manual' | 'lockstep'
  speed: Decimal
}

/** Such as "-0.01%". */
export type Percentage = string

export interface Fees {
  maker: Percentage
  taker: Percentage
  per_unit: Decimal
  minimum: Decimal
}

export interface Balance {
  cash: Decimal
  reserved: Decimal
  margin: Decimal
  available: Decimal
  equity: Decimal
  fees: Decimal
  maintenance?: Decimal
  margin_call?: true
}

export interface LedgerEntry {
  id: number
  account: string
  kind: string
  currency: string
  amount: Decimal
  instrument?: string
  trade?: Decimal
  time: number
}

export interface Account {
  id: number
  name: string
  open_orders: number
  dialect?: string
  /** For a drop copy: the accounts whose reports it gets, or "*". */
  copies?: string[] | string
  /** They replace every instrument's. */
  fees?: Fees
  funded?: true
  liquidate?: boolean
  /** The one that its others count towards. */
  currency?: string
  balances: Record<string, Balance>
}

export type AuctionKind = 'open' | 'close' | 'intraday' | 'volatility'

export interface Auction {
  kind: AuctionKind
  ends: number
}

export interface Instrument {
  id: number
  symbol: string
  tick: Decimal
  lot: Decimal
  currency: string
  class?: 'fx'
  state: 'open' | 'halted' | 'closed' | 'auction'
  auction?: Auction
  halted: boolean
  held: boolean
  market?: { kind: 'walk' | 'replay' | 'book' }
  ids?: Record<string, string>
  multiplier?: Decimal
  fees?: Fees
  margin?: { initial: Percentage; maintenance: Percentage }
}

export interface Level {
  p: Decimal
  v: Decimal
}

export interface Book {
  instrument: string
  bids: Level[]
  asks: Level[]
  /** What would trade if the auction ended now. The imbalance is negative when more is offered. */
  indicative?: Level & { imbalance: Decimal }
}

/** A trade on the tape. */
export interface Print {
  id: number
  instrument: string
  price: Decimal
  /** Negative if the seller was the aggressor. */
  amount: Decimal
  time: number
}

export interface Candle {
  start: number
  open: Decimal
  high: Decimal
  low: Decimal
  close: Decimal
  volume: Decimal
}

interface Instructions {
  stop_price?: Decimal
  display_amount?: Decimal
  min_amount?: Decimal
  post_only?: boolean
  auction?: 'open' | 'close'
}

/** The optional fields are also those that a proxy cannot know. */
export interface Order {
  id: number
  account: string
  order: string
  status: 'ACCEPTED' | 'FILLED' | 'CANCELLED' | 'REJECTED'
  instrument: string
  amount: Decimal
  filled: Decimal
  left: Decimal
  price?: Decimal
  mode?: string
  reason?: string
  expiration?: number
  instructions?: Instructions
  /** Only when it is asked for by its id. */
  ahead?: Decimal
  triggered?: boolean
  held?: boolean
  pending?: 'order' | 'cancel' | 'amend'
  done_for_day?: true
  created?: number
  updated?: number
}

export interface Trade {
  id: number
  account: string
  order?: string
  instrument: string
  amount: Decimal
  price: Decimal
  time: number
  fee?: Decimal
  liquidity?: 'maker' | 'taker'
  fills?: Level[]
  /** The trade, or the match such as 7.2, that it takes back or makes again. */
  revises?: string
}

export interface Position {
  id: number
  account: string
  instrument: string
  amount: Decimal
  price: Decimal
  realized: Decimal
  unrealized?: Decimal
  mark?: Decimal
  value?: Decimal
  currency?: string
}

export interface Rule {
  id: number
  name?: string
  when?: Record<string, unknown>
  then: { action: string } & Record<string, unknown>
  times?: number
  skip?: number
  probability?: Decimal
  matches: number
  hits: number
  warning?: string
}

export interface ActionKey {
  name: string
  kind: 'integer' | 'delay' | 'decimal' | 'size' | 'parts' | 'text' | 'choice' | 'flag' | 'fields'
  label: string
  hint?: string
  /** The first is the default. */
  choices?: { value: string; label: string }[]
}

/** What a rule can do. */
export interface Action {
  id: number
  name: string
  wire_fault: boolean
  types: string[]
  default_types: string[]
  keys: ActionKey[]
}

export interface Snapshot {
  id: number
  name: string
  account?: string
  time: number
}

export interface Session {
  id: number
  protocol: Protocol
  transport: string
  address: string
  account?: string
  connected: number
  messages_in: number
  messages_out: number
}

export interface FixSession {
  begin_string: string
  client_comp_id: string
  server_comp_id: string
}

interface FixField {
  tag: number
  value: string
  name?: string
  meaning?: string
  depth?: number
}

/** What recorded traffic and a decoded log have in common. */
export interface Entry {
  id: number
  protocol: Protocol
  text: string
  type?: string
  order?: string
  instrument?: string
  message?: Record<string, unknown>
  msg_type?: string
  fields?: FixField[]
}

export interface Message extends Entry {
  time: number
  real_time: number
  session: number
  direction: 'in' | 'out'
  size: number
  account?: string
  rule?: number
  action?: string
  reply_to?: number
  latency_us?: number
}

export interface LogEntry extends Entry {
  line: number
  problems: string[]
  time_us?: Decimal
}

export interface Step extends Partial<Pick<Message, 'type' | 'msg_type' | 'direction' | 'action'>> {
  message_id: number
  changes: string[]
  detail?: string
  after_us?: Decimal
  ack_us?: Decimal
}

export interface Life {
  order?: string
  status?: Order['status'] | 'SENT'
  steps: Step[]
  other_messages: Decimal[]
}

export interface Finding {
  id: number
  kind: string
  severity: 'error' | 'warning'
  description: string
  count: number
  time: number
  session: number
  account?: string
  message_id?: number
  text?: string
}

export interface StreamEvent {
  event: string
  data: unknown
}
