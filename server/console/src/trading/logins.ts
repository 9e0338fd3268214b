// The account that the user trades as, and a JXTP connection for each that has been used.
import { computed, signal } from '@preact/signals'

import { Refusal } from '../api/http'
import { accountNames, traderNames } from '../state/market'
import { NoAnswer } from './connection'
import { JxtpConnection, type Reply } from './jxtp'

const chosenAccount = signal(sessionStorage.getItem('account') ?? '')

const chosenAmong = (names: string[]) =>
  names.includes(chosenAccount.value) ? chosenAccount.value : undefined

export const trader = computed(() => chosenAmong(traderNames.value) ?? traderNames.value[0])
/** It may be a drop copy, which can log in but not trade. */
export const account = computed(
  () => chosenAmong(accountNames.value) ?? trader.value ?? accountNames.value[0],
)

export function chooseAccount(name: string): void {
  chosenAccount.value = name
  sessionStorage.setItem('account', name)
}

/** Those that have worked, in memory alone. The demo's are public. */
export const secrets = signal<ReadonlyMap<string, string>>(
  new Map(['demo', 'demo2', 'demo-funded'].map((name) => [name, name])),
)

/** Runs a login, and keeps or forgets its secret by the outcome. */
export async function withSecret(
  name: string,
  typed: string,
  logIn: (secret: string) => Promise<void>,
): Promise<void> {
  const secret = secrets.value.get(name) ?? typed
  try {
    await logIn(secret)
    if (secret !== '') secrets.value = new Map(secrets.value).set(name, secret)
  } catch (error) {
    if (error instanceof Refusal && error.field === 'secret') {
      secrets.value = new Map([...secrets.value].filter(([owner]) => owner !== name))
    }
    throw error
  }
}

const logins = new Map<string, { connection: JxtpConnection; ready: Promise<void> }>()

/** Logs in on first use, and again after the connection has closed. */
export async function askAs(name: string, request: object, typedSecret = ''): Promise<Reply> {
  let login = logins.get(name)
  if (!login || login.connection.isClosed) {
    if (!secrets.value.has(name) && typedSecret === '') {
      throw new Refusal(`enter ${name}'s secret to trade as it`, 'secret')
    }
    const connection = new JxtpConnection()
    const ready = withSecret(name, typedSecret, (secret) =>
      connection.start({ account: name, secret }),
    )
    ready.catch(() => connection.close())
    login = { connection, ready }
    logins.set(name, login)
  }
  // A login without an answer is a plain refusal here, since the request was never sent.
  await login.ready.catch((error: unknown) => {
    throw error instanceof NoAnswer ? new Refusal(`the login got ${error.message}`) : error
  })
  return login.connection.ask(request)
}
