// Messages to start from.
import type { Protocol } from '../api/types'
import { books, instrument } from '../state/market'
import { fixTime } from '../trading/fix-text'
import { newOrderId } from '../trading/orders'

export function templatesFor(protocol: Protocol): Record<string, string> {
  const { symbol = 'EUR/USD', lot = '1', tick = '1' } = instrument.value ?? {}
  const price = books.peek().get(symbol)?.bids.at(-1)?.p ?? tick
  const json = (message: object) => JSON.stringify(message, undefined, 2)
  const lines = (...fields: string[]) => fields.join('\n')
  const order = { type: 'order', id: '$ID', instrument: symbol, amount: lot }
  const terms = [`55=${symbol}`, '54=1', `38=${lot}`, '60=$NOW']
  return protocol === 'jxtp'
    ? {
        'Limit order': json({ ...order, price, mode: 'GTC' }),
        'Market order': json({ ...order, mode: 'IOC' }),
        'At the open': json({ ...order, mode: 'IOC', instructions: { auction: 'open' } }),
        'At the close': json({ ...order, mode: 'IOC', instructions: { auction: 'close' } }),
        Amend: json({ type: 'amend', order: '$LAST', price }),
        Cancel: json({ type: 'cancel', order: '$LAST' }),
        'Queue place': json({ type: 'request', what: '/order/$LAST' }),
        Subscribe: json({ type: 'subscribe', feed: symbol, depth: 3 }),
        Tape: json({ type: 'subscribe', feed: symbol, depth: 1, trades: true }),
        Unsubscribe: json({ type: 'unsubscribe', feed: symbol }),
        Candles: json({ type: 'request', what: `/candles/${symbol}?interval=1m&limit=10` }),
        Portfolio: json({ type: 'request', what: '/portfolio' }),
        Balances: json({ type: 'request', what: '/balances' }),
        Ledger: json({ type: 'request', what: '/ledger' }),
      }
    : {
        'Limit order': lines('35=D', '11=$ID', '21=1', ...terms, '40=2', `44=${price}`, '59=1'),
        'Market order': lines('35=D', '11=$ID', '21=1', ...terms, '40=1'),
        'At the open': lines('35=D', '11=$ID', '21=1', ...terms, '40=1', '59=2'),
        'At the close': lines('35=D', '11=$ID', '21=1', ...terms, '40=1', '59=7'),
        Amend: lines('35=G', '11=$ID', '41=$LAST', '21=1', ...terms, '40=2', `44=${price}`, '59=1'),
        Cancel: lines('35=F', '11=$ID', '41=$LAST', ...terms),
        'Book snapshot': `35=V|262=book|263=0|264=3|267=2|269=0|269=1|146=1|55=${symbol}`,
        Tape: `35=V|262=tape|263=1|264=1|265=1|267=1|269=2|146=1|55=${symbol}`,
        'Security status': `35=e|324=status|55=${symbol}|263=0`,
        'Session status': `35=g|335=phase|336=${symbol}|263=0`,
        'Test request': '35=1|112=hello',
        Logout: '35=5',
      }
}

let lastId = 'none'

/** Fills in $ID with a new order id, $LAST with the one before, and $NOW with FIX's time. */
export function expanded(text: string): string {
  const words: Record<string, string> = { $LAST: lastId, $NOW: fixTime(Date.now()) }
  if (text.includes('$ID')) words.$ID = lastId = newOrderId()
  return text.replace(/\$(ID|LAST|NOW)/g, (word) => words[word] ?? word)
}
