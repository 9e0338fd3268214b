// A button outside a form. It shows that it waits, and takes no click meanwhile.
import type { ComponentChildren } from 'preact'

import { useForm } from './form-state'

interface Props {
  /** The text that it returns, or the reason that it throws, becomes the page's notice. */
  action: () => Promise<string | void>
  class?: string
  title?: string
  children: ComponentChildren
}

export function ActionButton({ action, children, ...looks }: Props) {
  const { isBusy, run } = useForm({})
  return (
    <button {...looks} aria-disabled={isBusy} onClick={() => run(action)}>
      {children}
    </button>
  )
}
