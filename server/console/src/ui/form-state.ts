// What a form holds, and the one action at a time that it runs.
import { signal } from '@preact/signals'
import { createRef } from 'preact'
import { useMemo } from 'preact/hooks'

import { reasonOf, Refusal } from '../api/http'
import { plainReason } from '../text/reasons'
import { announce, dismissNotice } from './notice'

/** Fields are named as the server names them. A checkbox is "on" or empty. */
export type Values = Record<string, string>

export interface Outcome {
  text: string
  isRefusal: boolean
  field?: string
}

/** The server may name a part of a field, as in then.parts[2], or a whole, as in when.amount. */
function controlFor(controls: HTMLInputElement[], field: string | undefined) {
  const isPart = (part: string, whole: string) =>
    part.startsWith(`${whole}.`) || part.startsWith(`${whole}[`)
  if (field === undefined) return undefined
  return (
    controls.find(({ name }) => name === field) ??
    controls.find(({ name }) => isPart(field, name) || isPart(name, field))
  )
}

export class FormState<V extends Values> {
  readonly element = createRef<HTMLFormElement>()
  private readonly typed
  private readonly told = signal<Outcome | undefined>(undefined)
  private readonly busy = signal(false)

  constructor(readonly initial: V) {
    this.typed = signal(initial)
  }

  get values(): V {
    return this.typed.value
  }

  get outcome(): Outcome | undefined {
    return this.told.value
  }

  get isBusy(): boolean {
    return this.busy.value
  }

  readonly set = (changes: Partial<V>): void => {
    this.typed.value = { ...this.typed.peek(), ...changes }
    if (this.told.peek()?.isRefusal) this.told.value = undefined
  }

  /** Shows the text that the action returns, or the reason that it throws. */
  readonly run = (action: () => Promise<string | void>): void => {
    if (this.busy.peek()) return
    this.busy.value = true
    this.told.value = undefined
    dismissNotice()
    void (async () => action())()
      .then((text) => text && this.tell({ text, isRefusal: false }), this.refuse)
      .finally(() => (this.busy.value = false))
  }

  readonly refuse = (error: unknown): void => {
    const controls = [...(this.element.current?.querySelectorAll<HTMLInputElement>('[name]') ?? [])]
    const labels = new Map(controls.map((each) => [each.name, each.labels?.[0]?.innerText ?? '']))
    const control = controlFor(controls, error instanceof Refusal ? error.field : undefined)
    this.tell({ text: plainReason(reasonOf(error), labels), isRefusal: true, field: control?.name })
    control?.focus()
  }

  // Its dialog may have closed, or its view have changed.
  private tell(outcome: Outcome): void {
    const form = this.element.current
    if (form?.isConnected && !form.closest('dialog:not([open])')) this.told.value = outcome
    else announce(outcome.text, outcome.isRefusal)
  }
}

const kept = new Map<string, unknown>()

/** With a `name`, what is half typed survives a change of view. */
export function useForm<V extends Values>(initial: V, name?: string): FormState<V> {
  // eslint-disable-next-line hooks/exhaustive-deps -- only the first values count
  const form = useMemo(() => (name && kept.get(name)) || new FormState(initial), [name])
  if (name) kept.set(name, form)
  return form as FormState<V>
}

/** What was typed, or nothing. */
export const given = (text: string | undefined) => text?.trim() || undefined
