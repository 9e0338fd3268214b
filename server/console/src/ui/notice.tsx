// What became of an action that has no form left to say it. It lies over the page's footer, so
// that no row moves for it.
import { signal } from '@preact/signals'

import { visible } from '../text/format'

const successMs = 8000

const notice = signal<{ text: string; isRefusal: boolean } | undefined>(undefined)

export const dismissNotice = () => (notice.value = undefined)

/** A refusal stays until it is dismissed, or the next action begins. */
export function announce(text: string, isRefusal = false): void {
  const shown = (notice.value = { text, isRefusal })
  if (!isRefusal) setTimeout(() => notice.value === shown && dismissNotice(), successMs)
}

export function Notice() {
  const { text, isRefusal } = notice.value ?? {}
  return (
    <div role="status" aria-label="Last action" class={isRefusal ? 'notice refusal' : 'notice'}>
      {text !== undefined && (
        <>
          <span>{visible(text)}</span>
          <button onClick={dismissNotice}>Dismiss</button>
        </>
      )}
    </div>
  )
}
