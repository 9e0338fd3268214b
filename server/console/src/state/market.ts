// The instruments, their books and the accounts, live for as long as the page is open.
import { batch, computed, signal } from '@preact/signals'

import { dataOf, Feed } from '../api/feed'
import { get } from '../api/http'
import type { Account, Book, Clock, Instrument, StreamEvent } from '../api/types'
import { decimalsOf } from '../text/decimal'
import { recordPrice } from './prices'
import { setClock } from './server'

// Further books arrive when they change or are chosen.
const booksAtStart = 40

export const accounts = signal<Account[]>([])
export const instruments = signal<ReadonlyMap<string, Instrument>>(new Map())
export const isListed = signal(false)
export const books = signal<ReadonlyMap<string, Book>>(new Map())

const chosenSymbol = signal(sessionStorage.getItem('instrument') ?? '')

export const instrument = computed(
  () => instruments.value.get(chosenSymbol.value) ?? [...instruments.value.values()][0],
)
export const accountNames = computed(() => accounts.value.map(({ name }) => name))
export const accountNamed = (name?: string) => accounts.value.find((each) => each.name === name)
const dropCopies = computed(
  () => new Set(accounts.value.filter(({ copies }) => copies?.length).map(({ name }) => name)),
)
export const isDropCopy = (account: string) => dropCopies.value.has(account)
export const traderNames = computed(() => accountNames.value.filter((name) => !isDropCopy(name)))
export const accountLabel = (name: string) => (isDropCopy(name) ? `${name} (drop copy)` : name)
export const accountOptions = computed(() =>
  accountNames.value.map((name) => [name, accountLabel(name)] as const),
)
export const symbols = computed(() => [...instruments.value.keys()])

export function priceDecimals(symbol: string): number {
  return decimalsOf(instruments.value.get(symbol)?.tick ?? '1')
}

/** Whether its amounts have no decimals, so that a comma in one cannot be a decimal mark. */
export function hasWholeLots(symbol: string): boolean {
  return decimalsOf(instruments.value.get(symbol)?.lot ?? '1') === 0
}

function takeBooks(changed: Book[]): void {
  if (changed.length === 0) return
  changed.forEach(recordPrice)
  books.value = new Map([
    ...books.value,
    ...changed.map((book) => [book.instrument, book] as const),
  ])
}

export function fetchBook(symbol: string, signal?: AbortSignal): Promise<Book> {
  return get<Book>('book', { instrument: symbol, depth: 10 }, signal)
}

export function chooseInstrument(symbol: string): void {
  chosenSymbol.value = symbol
  sessionStorage.setItem('instrument', symbol)
  if (books.value.has(symbol)) return
  fetchBook(symbol).then(
    (book) => books.value.has(symbol) || takeBooks([book]),
    () => marketFeed.start(),
  )
}

const bySymbol = (listed: Instrument[]) => listed.map((each) => [each.symbol, each] as const)

async function load(signal: AbortSignal): Promise<void> {
  const [listed, owners] = await Promise.all([
    get<Instrument[]>('instruments', { limit: 100_000 }, signal),
    get<Account[]>('accounts', { limit: 100_000 }, signal),
  ])
  const wanted = listed.filter(
    ({ symbol }, place) => place < booksAtStart || symbol === chosenSymbol.value,
  )
  const fetched = await Promise.all(wanted.map(({ symbol }) => fetchBook(symbol, signal)))
  batch(() => {
    instruments.value = new Map(bySymbol(listed))
    accounts.value = owners
    isListed.value = true
    books.value = new Map()
    takeBooks(fetched)
  })
}

function apply(events: StreamEvent[]): void {
  const listed = dataOf<Instrument>(events, 'instrument')
  const added = dataOf<Account>(events, 'account').filter(
    ({ name }) => !accountNames.value.includes(name),
  )
  batch(() => {
    dataOf<Clock>(events, 'clock').forEach(setClock)
    if (listed.length > 0) instruments.value = new Map([...instruments.value, ...bySymbol(listed)])
    if (added.length > 0) accounts.value = [...accounts.value, ...added]
    takeBooks(dataOf<Book>(events, 'book'))
  })
}

export const marketFeed = new Feed(
  { events: 'book,instrument,account,clock,reset' },
  { load, apply, sample: (_, signal) => load(signal) },
)
