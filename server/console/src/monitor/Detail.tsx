// One message decoded field by field.
import { stringify } from 'lossless-json'
import type { ComponentChildren } from 'preact'

import { isObject, parseObject } from '../api/json'
import type { Entry } from '../api/types'
import { isoTime, visible } from '../text/format'
import { Panel } from '../ui/Panel'
import { brief, kindOf } from './summary'

interface Line {
  tag?: number
  name: string
  value: string
  meaning?: string
  depth?: number
}

function jxtpLines(object: Record<string, unknown>, depth = 0): Line[] {
  return Object.entries(object).flatMap(([name, value]): Line[] => {
    if (isObject(value)) return [{ name, value: '', depth }, ...jxtpLines(value, depth + 1)]
    if (Array.isArray(value) && value.length > 0) {
      const itemLine = (item: unknown, place: number) => ({
        name: String(place + 1),
        value: brief(item),
        depth: depth + 1,
      })
      return [{ name, value: '', depth }, ...value.map(itemLine)]
    }
    const text = stringify(value) ?? ''
    const isTime = name === 'time' || name === 'expiration'
    return [{ name, value: text, depth, meaning: isTime ? isoTime(Number(text)) : undefined }]
  })
}

function Fields({ entry }: { entry: Entry }) {
  // Read from the text, which still tells "7" from 7.
  const lines: Line[] =
    entry.fields?.map((field) => ({ ...field, name: field.name ?? '' })) ??
    jxtpLines(parseObject(entry.text) ?? {})
  if (lines.length === 0) return null
  return (
    <table class="decoded" aria-label="Fields">
      <tbody>
        {lines.map(({ tag, name, value, meaning, depth = 0 }, place) => (
          <tr key={place}>
            <th scope="row" style={{ '--depth': depth }}>
              {tag !== undefined && <span class="tag-number">{tag}</span>} {visible(name)}
            </th>
            <td>
              <bdi>{visible(value)}</bdi>{' '}
              {meaning && <span class="meaning">{meaning.replaceAll('_', ' ')}</span>}
            </td>
          </tr>
        ))}
      </tbody>
    </table>
  )
}

/** `children` go above the fields. */
export function Detail({ entry, children }: { entry?: Entry; children?: ComponentChildren }) {
  const title = entry && (
    <b>
      {entry.protocol.toUpperCase()} {visible(kindOf(entry))}
    </b>
  )
  return (
    <Panel title="Message" area="detail" tools={title}>
      <div class="detail" tabIndex={0} role="group" aria-label="Decoded message">
        {children}
        {entry && <Fields entry={entry} />}
        {entry && <pre>{visible(entry.text)}</pre>}
        {!entry && !children && <p class="empty">Select a message to decode it.</p>}
      </div>
    </Panel>
  )
}
