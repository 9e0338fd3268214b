// The server words its refusals for those who write clients. These are for one who fills in a form.
import { dateAndTime } from './format'

const rewordings: [RegExp, string][] = [
  [/^account or key is wrong;.*?(?= \(code|$)/, 'the secret is wrong'],
  [/^(the token is \w+); send .*/, '$1'],
  // The page adds the minus that makes an order a sale.
  [/^(amount )-/, '$1'],
  [/(must exceed the )-/, '$1'],
  [/; DELETE (that snapshot first|one|some)$/, '; delete $1'],
]

function withDates(reason: string): string {
  const epochWords = ', in epoch milliseconds'
  if (!reason.includes(epochWords)) return reason
  const date = (digits: string) => `${dateAndTime(Number(digits)) || digits} UTC`
  return reason.replace(epochWords, '').replace(/\b\d{11,}\b/g, date)
}

/** `labels` has the words that a form shows for the server's names, such as then.delay_ms. */
export function plainReason(reason: string, labels = new Map<string, string>()): string {
  const reworded = rewordings.reduce((text, [from, to]) => text.replace(from, to), reason)
  // What stands in quotes is the user's own.
  return withDates(reworded).replace(/"[^"]*"|[a-z]+(?:[._][a-z]+)+/g, (name) =>
    labels.has(name) ? `“${labels.get(name)}”` : name,
  )
}
