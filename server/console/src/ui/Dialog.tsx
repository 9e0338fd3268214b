// A modal form, which closes when its action succeeds and stays to show a refusal.
import { signal } from '@preact/signals'
import type { ComponentChildren } from 'preact'
import { useLayoutEffect, useRef } from 'preact/hooks'

import { visible } from '../text/format'
import { Form, Submit } from './form'
import { type FormState, useForm, type Values } from './form-state'

/** Kept apart from whatever opened it, since a live row can vanish meanwhile. */
export const openDialog = signal<ComponentChildren>(undefined)

// It may stand over another dialog.
const openQuestion = signal<ComponentChildren>(undefined)

export function Dialogs() {
  return (
    <>
      <>{openDialog.value}</>
      <>{openQuestion.value}</>
    </>
  )
}

interface Props<V extends Values> {
  title: string
  form: FormState<V>
  verb: string
  isDangerous?: boolean
  /** The text that it returns becomes the page's notice. With `false` the dialog stays. */
  onSubmit: () => Promise<string | false | void>
  onClose?: () => void
  children: ComponentChildren
}

export function Dialog<V extends Values>({ title, form, verb, onSubmit, ...props }: Props<V>) {
  const dialog = useRef<HTMLDialogElement>(null)
  useLayoutEffect(() => dialog.current?.showModal(), [])
  const close = () => dialog.current?.close()
  async function submit() {
    const outcome = await onSubmit()
    if (outcome === false) return
    close()
    return outcome
  }
  const { onClose = () => (openDialog.value = undefined) } = props
  return (
    <dialog ref={dialog} aria-label={title} onClose={onClose}>
      <h2>{visible(title)}</h2>
      <Form form={form} label={title} class="fields" onSubmit={submit}>
        {props.children}
        <div class="buttons wide">
          <button type="button" onClick={close}>
            Back
          </button>
          <Submit form={form} class={props.isDangerous ? 'danger' : 'primary'}>
            {verb}
          </Submit>
        </div>
      </Form>
    </dialog>
  )
}

interface Question {
  title: string
  consequence: string
  verb: string
}

type Decision = Question & { action: () => Promise<string | void>; onClose?: () => void }

function Confirmation({ consequence, action, ...props }: Decision) {
  const form = useForm({})
  return (
    <Dialog {...props} form={form} isDangerous onSubmit={action}>
      <p class="wide">{consequence}</p>
    </Dialog>
  )
}

export function confirmFirst(decision: Decision): void {
  openDialog.value = <Confirmation {...decision} />
}

/** For an action that is under way, and goes on with the answer. */
export function isConfirmed(question: Question): Promise<boolean> {
  return new Promise((resolve) => {
    let isAgreed = false
    const agree = () => Promise.resolve(void (isAgreed = true))
    function onClose() {
      openQuestion.value = undefined
      resolve(isAgreed)
    }
    openQuestion.value = <Confirmation {...question} action={agree} onClose={onClose} />
  })
}
