// Live traffic and findings, with the selected message decoded.
import { signal } from '@preact/signals'
import { useEffect, useState } from 'preact/hooks'

import { get, Refusal } from '../api/http'
import type { Finding, Life, Message } from '../api/types'
import { recoveries, resets, role } from '../state/server'
import { latestId } from '../state/traffic'
import { grouped } from '../text/decimal'
import { duration, timeOfDay, visible } from '../text/format'
import { Derived } from './Derived'
import { Detail } from './Detail'
import { Findings } from './Findings'
import { messagesOf, Timeline } from './Timeline'
import { directionColumn, pause, Traffic } from './Traffic'

interface Selection {
  message?: Message
  finding?: Finding
}

const selection = signal<Selection>({})
let resetsAtSelection = 0

// A server that has restarted gives the same ids to other messages.
recoveries.subscribe(() => (selection.value = {}))

function select(chosen: Selection): void {
  selection.value = chosen
  resetsAtSelection = resets.peek()
}

/** Selects it, unless the server has forgotten it or the user has moved on meanwhile. */
function selectById(id: number, finding?: Finding): void {
  const before = (selection.value = { ...selection.value })
  get<Message[]>('messages', { after: id - 1, before: id + 1 }).then(
    ([message]) => {
      if (message && selection.value === before) select({ message, finding })
    },
    () => undefined,
  )
}

function follow(finding: Finding): void {
  // Without the message, the finding's own copy of its text is shown.
  select({ finding })
  if (finding.message_id !== undefined) selectById(finding.message_id, finding)
}

/** Read again when there is new traffic, since the order may still be going. */
function useLife(id: number | undefined) {
  const [read, setRead] = useState<{ id?: number; life?: Life; isGone?: boolean }>({})
  const reset = resets.value
  useEffect(() => {
    if (id === undefined) return
    const shown = new AbortController()
    void (async () => {
      for (let readAt = -1; !shown.signal.aborted;) {
        const latest = latestId()
        try {
          if (latest !== readAt) {
            setRead({ id, life: await get<Life>(`messages/${id}/life`, {}, shown.signal) })
          }
          readAt = latest
        } catch (error) {
          if (error instanceof Refusal && error.field === 'id') {
            return setRead((old) => ({ id, life: lifeIn(old, id), isGone: true }))
          }
        }
        await new Promise((resolve) => setTimeout(resolve, 1000))
      }
    })()
    return () => shown.abort()
  }, [id, reset])
  return { life: lifeIn(read, id), isGone: read.id === id && read.isGone }
}

/** Another message of the same order keeps its life on show. */
function lifeIn({ id: readFor, life }: { id?: number; life?: Life }, id: number | undefined) {
  return life && id !== undefined && (readFor === id || messagesOf(life).includes(id))
    ? life
    : undefined
}

/** A reset takes the selected message with the rest, unless the list is paused. */
function useClearing(isGone: boolean | undefined): void {
  const [reset, isPaused] = [resets.value, pause.value !== undefined]
  useEffect(() => {
    if (isGone && !isPaused && reset !== resetsAtSelection) selection.value = {}
  }, [isGone, isPaused, reset])
}

function Facts({ message }: { message: Message }) {
  const { id, direction, session, account, real_time, size, latency_us, rule, action } = message
  const facts = [
    `Message ${id} ${direction === 'in' ? 'from' : 'to'} #${session} ${account ?? ''}`.trim(),
    `real time ${timeOfDay(real_time)}`,
    `${grouped(size)} bytes`,
    latency_us !== undefined && `acknowledged in ${duration(latency_us)}`,
    rule !== undefined && `rule ${rule} fired: ${action}`,
  ]
  return <p class="facts">{visible(facts.filter(Boolean).join(' · '))}</p>
}

export function MonitorView() {
  const { message, finding } = selection.value
  const { life, isGone } = useLife(message?.id)
  useClearing(isGone)

  const isProxy = role.value === 'proxy'
  return (
    <div class={isProxy ? 'view monitor of-proxy' : 'view monitor'}>
      <Traffic selected={message} onSelect={(message) => select({ message })} />
      <Detail entry={message}>
        {(message ?? finding) && (
          <>
            {finding && <p class="strip problem">{visible(finding.description)}</p>}
            {message ? (
              <Facts message={message} />
            ) : (
              finding?.text && <pre>{visible(finding.text)}</pre>
            )}
          </>
        )}
      </Detail>
      <Findings selected={finding} onSelect={follow} />
      <Timeline
        life={life}
        selected={message?.id}
        onSelect={selectById}
        warning={isGone ? 'The server no longer keeps this message.' : undefined}
        origin={directionColumn}
      />
      {isProxy && <Derived />}
    </div>
  )
}
