// Single keys, which work whenever the user is not typing.
import { useLayoutEffect, useRef } from 'preact/hooks'

const typingPlaces = 'input:not([type=radio], [type=checkbox]), textarea, select, dialog'

export function useShortcuts(actions: Partial<Record<string, () => void>>): void {
  const latest = useRef(actions)
  latest.current = actions
  useLayoutEffect(() => {
    function onKeyDown(event: KeyboardEvent) {
      const { target, key } = event
      if (target instanceof HTMLElement && target.closest(typingPlaces)) {
        if (key === 'Escape' && !target.closest('dialog')) target.blur()
      } else if (latest.current[key] && !event.ctrlKey && !event.metaKey && !event.altKey) {
        event.preventDefault()
        if (!event.repeat) latest.current[key]()
      }
    }
    addEventListener('keydown', onKeyDown)
    return () => removeEventListener('keydown', onKeyDown)
  }, [])
}
