// One gesture is one action, everywhere on the page. By a double click's second half, another row
// may have slid under the pointer, a dialog may have opened or closed, or Halt have become Resume.
export function takeGesturesOnce(): void {
  let beganOnButton = false

  function onMouse(event: MouseEvent): void {
    const isOnButton = event.target instanceof Element && event.target.closest('button') !== null
    if (event.detail <= 1) {
      beganOnButton = isOnButton
    } else if (beganOnButton || isOnButton) {
      event.preventDefault()
      event.stopPropagation()
    }
  }

  function onKeyDown(event: KeyboardEvent): void {
    const addsLine = event.target instanceof HTMLTextAreaElement && !event.ctrlKey && !event.metaKey
    if (event.key === 'Enter' && event.repeat && !addsLine) {
      event.preventDefault()
      event.stopPropagation()
    }
  }

  addEventListener('mousedown', onMouse, { capture: true })
  addEventListener('click', onMouse, { capture: true })
  addEventListener('keydown', onKeyDown, { capture: true })
}
