// Asks for an account's secret, until one has worked.
import { secrets } from '../trading/logins'
import { Field } from './form'
import type { FormState, Values } from './form-state'

interface Props<V extends Values> {
  form: FormState<V>
  account: string
}

export function SecretField<V extends Values & { secret: string }>({ form, account }: Props<V>) {
  if (secrets.value.has(account)) return null
  return <Field form={form} name="secret" label="Secret" kind="password" isWide />
}
