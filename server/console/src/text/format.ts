// Times, counts and clients' text, for display. Times are in UTC, as on the wire.
import { grouped } from './decimal'

export function isoTime(epochMs: number | undefined): string {
  const date = new Date(epochMs ?? NaN)
  return Number.isNaN(date.getTime()) ? '' : date.toISOString()
}

export const timeOfDay = (epochMs: number | undefined) => isoTime(epochMs).slice(11, 23)
export const exactTime = (epochMs?: number) => isoTime(epochMs).slice(0, 23).replace('T', ' ')
export const dateAndTime = (epochMs: number) => exactTime(epochMs).slice(0, 19)

/** Negative where two clocks differ. */
export function duration(microseconds: number): string {
  const size = Math.abs(microseconds)
  if (size === 0) return '0'
  if (size < 1000) return `${size < 1 ? microseconds : Math.round(microseconds)} µs`
  if (size < 1_000_000) return `${(microseconds / 1000).toFixed(1)} ms`
  return `${grouped((microseconds / 1_000_000).toFixed(3))} s`
}

/** Such as 0:45 or 1:02:03. It is 0:00 only once the time is up. */
export function countdown(milliseconds: number): string {
  const seconds = Math.max(0, Math.ceil(milliseconds / 1000))
  const [hours, minutes] = [Math.floor(seconds / 3600), Math.floor(seconds / 60) % 60]
  const two = (count: number) => String(count).padStart(2, '0')
  return `${hours > 0 ? `${hours}:${two(minutes)}` : minutes}:${two(seconds % 60)}`
}

export function counted(count: number, noun: string): string {
  return `${grouped(count)} ${noun}${count === 1 ? '' : 's'}`
}

/** Shows FIX's separator as a bar, and other characters that would hide or reorder text as signs. */
export function visible(text: string): string {
  return text.replace(/[\p{Cc}\p{Bidi_Control}]/gu, (character) => {
    const code = character.charCodeAt(0)
    if (code === 1) return '|'
    const controlPictures = 0x2400
    return code < 32
      ? String.fromCharCode(controlPictures + code)
      : `\\u${code.toString(16).padStart(4, '0')}`
  })
}
