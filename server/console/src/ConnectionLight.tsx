// Whether the page reaches its server and, behind a proxy, whether that reaches its own.
import { monitor } from './state/server'
import { visible } from './text/format'

function stateOf(isLost: boolean): [text: string, tone: string] {
  const upstream = monitor.value?.upstream
  if (isLost) return ['Connection lost', 'lost']
  if (upstream?.failure) return ['Upstream is down', 'lost']
  // A proxy connects only for a client, so without one it cannot know.
  return upstream?.connections === 0 ? ['No upstream connection', 'idle'] : ['Live', '']
}

export function ConnectionLight({ isLost }: { isLost: boolean }) {
  const [text, tone] = stateOf(isLost)
  return (
    <span role="status" aria-label="Connection" class={`light ${tone}`}>
      {text}
    </span>
  )
}

export function UpstreamFailure() {
  const failure = monitor.value?.upstream?.failure
  return failure ? (
    <p class="outage" role="alert">
      The proxy {visible(failure)}. It tries again when the next client connects.
    </p>
  ) : null
}
