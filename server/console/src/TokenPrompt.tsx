// Stands in for the console until the server's token has been given.
import { useEffect } from 'preact/hooks'

import { offerToken, Refusal } from './api/http'
import { checkServer } from './state/server'
import { Field, Form, Submit } from './ui/form'
import { useForm } from './ui/form-state'

export function TokenPrompt() {
  const form = useForm({ Authorization: '' })
  async function unlock() {
    const token = form.values.Authorization.trim()
    if (/[^ -~]/.test(token)) throw new Refusal('a browser can send only ASCII', 'Authorization')
    await offerToken(token)
    await checkServer()
  }
  useEffect(() => form.element.current?.querySelector('input')?.focus(), [form.element])
  return (
    <main class="prompt">
      <h1>jxtp</h1>
      <Form form={form} label="Token" class="fields" onSubmit={unlock}>
        <p class="wide">
          This server needs its api_token. The page keeps it until this tab closes.
        </p>
        <Field form={form} name="Authorization" label="API token" kind="password" isWide />
        <Submit form={form} class="primary wide">
          Open the console
        </Submit>
      </Form>
    </main>
  )
}
