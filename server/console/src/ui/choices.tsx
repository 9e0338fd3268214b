// Small controls that take effect at once, outside a form.
import { useId, useRef } from 'preact/hooks'

import { visible } from '../text/format'
import { useShortcuts } from './shortcuts'

/** A value, or a value and its label. */
export type Option<T extends string = string> = T | readonly [T, string]

const pairOf = <T extends string>(option: Option<T>) =>
  typeof option === 'string' ? ([option, option] as const) : option

export function Options({ options }: { options: readonly Option[] }) {
  return (
    <>
      {options.map(pairOf).map(([value, label]) => (
        <option key={value} value={value}>
          {visible(label)}
        </option>
      ))}
    </>
  )
}

interface Props<T extends string> {
  label: string
  options: readonly Option<T>[]
  value: T
  onChange: (value: T) => void
}

export function Picker({ label, options, value, onChange }: Props<string>) {
  return (
    <select aria-label={label} value={value} onChange={(e) => onChange(e.currentTarget.value)}>
      <Options options={options} />
    </select>
  )
}

export function SearchBox({ label, value, onChange }: Omit<Props<string>, 'options'>) {
  const input = useRef<HTMLInputElement>(null)
  useShortcuts({ '/': () => input.current?.select() })
  return (
    <input
      ref={input}
      type="search"
      aria-label={label}
      placeholder={`${label}: demo 35=D Side=buy`}
      value={value}
      onInput={(event) => onChange(event.currentTarget.value)}
    />
  )
}

export function Segments<T extends string>({ label, options, value, onChange }: Props<T>) {
  const name = useId()
  return (
    <div class="segments" role="radiogroup" aria-label={label}>
      {options.map(pairOf).map(([each, text]) => (
        <label key={each} data-value={each}>
          <input
            type="radio"
            name={name}
            checked={each === value}
            onChange={() => onChange(each)}
          />
          {text}
        </label>
      ))}
    </div>
  )
}
