// A funded account's balances. Prices move them without an event, so they are polled as well.
import { useMemo } from 'preact/hooks'

import { Feed } from '../api/feed'
import type { Account } from '../api/types'
import { useFeed, usePolled } from './hooks'

/** By currency; nothing until they have loaded. */
export function useBalances({ id, name }: Account): Account['balances'] | undefined {
  const { rows, refresh } = usePolled<Account>('accounts', { after: id - 1, limit: 1 })
  useFeed(
    useMemo(() => {
      const sink = { load: () => Promise.resolve(refresh()), apply: refresh, sample: refresh }
      return new Feed({ events: 'balance,reset', account: name }, sink)
    }, [name, refresh]),
  )
  return rows?.find((row) => row.name === name)?.balances
}
