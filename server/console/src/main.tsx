// Starts the console.
import { render } from 'preact'

import { Console } from './Console'
import { watchServer } from './state/server'
import { takeGesturesOnce } from './ui/gestures'

takeGesturesOnce()
render(<Console />, document.getElementById('console') ?? document.body)
void watchServer()
