// Moves the exchange's clock forward.
import { post, Refusal } from '../api/http'
import type { Clock } from '../api/types'
import { clock, exchangeTime, setClock } from '../state/server'
import { dateAndTime, exactTime } from '../text/format'
import { Field, Form, Submit } from '../ui/form'
import { useForm } from '../ui/form-state'
import { Panel } from '../ui/Panel'

const jumps = { '+1 s': 1000, '+1 min': 60_000, '+1 hour': 3_600_000, '+1 day': 86_400_000 }

async function move(how: object): Promise<string> {
  const moved = await post<Clock>('clock', how)
  setClock(moved)
  return `Moved to ${dateAndTime(moved.time)}.`
}

/** From a time as the page's header shows it, ISO 8601, a time of today or epoch milliseconds. */
function isoTimeIn(text: string): string {
  const typed = text.trim().replace(/\s*UTC\b.*$/i, '')
  if (/^\d{12,}$/.test(typed)) return exactTime(Number(typed))
  if (!/^\d\d?:/.test(typed)) return typed
  return `${dateAndTime(exchangeTime()).slice(0, 10)} ${typed.replace(/^\d:/, '0$&')}`
}

async function moveTo(text: string): Promise<string> {
  const now = `${dateAndTime(exchangeTime())} UTC`
  const unreadable = new Refusal(`give a time before the year 2200, such as ${now}`, 'set')
  const set = isoTimeIn(text)
  if (!/^\d{4}-/.test(set)) throw unreadable
  return move({ set }).catch((error: unknown) => {
    if (!(error instanceof Refusal) || error.field !== 'set') throw error
    const isPast = error.message.includes('is in the past')
    throw isPast ? new Refusal(`the clock only moves forward, and shows ${now}`, 'set') : unreadable
  })
}

export function ClockPanel() {
  const form = useForm({ set: '' }, 'clock')
  const example = exactTime(clock.value?.time).slice(0, 19)
  return (
    <Panel title="Clock" area="clock">
      <Form
        form={form}
        label="Clock"
        class="fields inline"
        onSubmit={() => moveTo(form.values.set)}
      >
        <div class="presets wide" role="group" aria-label="Advance">
          {Object.entries(jumps).map(([name, advance_ms]) => (
            <button
              key={name}
              type="button"
              aria-disabled={form.isBusy}
              onClick={() => form.run(() => move({ advance_ms }))}
            >
              {name}
            </button>
          ))}
        </div>
        <Field form={form} name="set" label="Forward to (UTC)" placeholder={example} />
        <Submit form={form}>Set</Submit>
      </Form>
    </Panel>
  )
}
