// A table that draws only the rows in view, so that thousands cost no more than a screenful.
import type { ComponentChildren } from 'preact'
import { useLayoutEffect, useRef, useState } from 'preact/hooks'

import { visible } from '../text/format'

const tracks = {
  whole: 'minmax(max-content, auto)',
  shrinks: 'minmax(64px, auto)',
  wraps: 'minmax(80px, auto)',
  fills: 'minmax(80px, 1fr)',
  pinned: 'max-content',
}

export interface Column<T> {
  title: string
  /**
   * A column is as wide as its cells. Where there is no room for that, one that `shrinks` is cut
   * and one that `wraps` takes more lines. One that `fills` gets what the others leave, and one
   * that is `pinned` stays in sight at the right.
   */
  fit?: keyof typeof tracks
  isNumber?: boolean
  cell: (row: T) => ComponentChildren
}

interface Props<T> {
  label: string
  columns: (Column<T> | false)[]
  /** Nothing until they have loaded, since an empty list would be a claim. */
  rows: T[] | undefined
  empty: string
  selected?: number
  /** Makes rows selectable, by a click or the arrow keys. */
  onSelect?: (row: T) => void
}

const rowHeight = 24 // as in table.css
const spareRows = 4
// Rows of any height must all be drawn, so a longer list is cut instead.
const maxWrappingRows = 100
const noRows: never[] = []

const classOf = <T,>({ isNumber, fit }: Column<T>) => `${fit ?? ''} ${isNumber ? 'number' : ''}`

function Cell<T>({ column, row }: { column: Column<T>; row: T }) {
  const content = column.cell(row)
  const text = typeof content === 'string' ? visible(content) : undefined
  return (
    <td class={classOf(column)} title={text}>
      {text ?? content}
    </td>
  )
}

function Spacer({ rows }: { rows: number }) {
  return rows > 0 ? <tr aria-hidden="true" style={{ height: `${rows * rowHeight}px` }} /> : null
}

/** Which rows are in view. Those stay put while others arrive above them, unless at the top. */
function useViewport(rows: { id: number }[], drawsAll: boolean) {
  const frame = useRef<HTMLDivElement>(null)
  const [view, setView] = useState({ top: 0, height: 0 })
  const measure = () =>
    setView({ top: frame.current?.scrollTop ?? 0, height: frame.current?.clientHeight ?? 0 })

  useLayoutEffect(() => {
    const observer = new ResizeObserver(measure)
    if (frame.current) observer.observe(frame.current)
    return () => observer.disconnect()
  }, [])

  const isScrolled = view.top > 0 && !drawsAll
  const earlierRows = useRef(rows)
  useLayoutEffect(() => {
    const element = frame.current
    // Asking the element for its position forces a layout, so that is the exception.
    if (element && isScrolled) {
      const before = Math.floor(element.scrollTop / rowHeight)
      const now = rows.findIndex(({ id }) => id === earlierRows.current[before]?.id)
      if (now >= 0 && now !== before) {
        element.scrollTop += (now - before) * rowHeight
        measure()
      }
    }
    earlierRows.current = rows
  }, [rows, isScrolled])

  const pageRows = Math.ceil(view.height / rowHeight)
  const top = Math.min(Math.floor(view.top / rowHeight), rows.length - pageRows)
  const first = drawsAll ? 0 : Math.max(0, top - spareRows)
  const end = drawsAll ? rows.length : Math.min(rows.length, first + pageRows + 2 * spareRows)
  return { frame, measure, first, end, pageRows }
}

function reveal(frame: HTMLElement, place: number): void {
  const top = place * rowHeight
  const withHeader = top + 2 * rowHeight - frame.clientHeight
  frame.scrollTop = Math.min(top, Math.max(frame.scrollTop, withHeader))
}

export function Table<T extends { id: number }>(props: Props<T>) {
  const { label, rows = noRows, selected, onSelect } = props
  const columns = props.columns.filter((column) => column !== false)
  const wraps = rows.length <= maxWrappingRows && columns.some(({ fit }) => fit === 'wraps')
  const { frame, measure, first, end, pageRows } = useViewport(rows, wraps)

  useLayoutEffect(() => {
    const place = rows.findIndex(({ id }) => id === selected)
    if (!frame.current || place < 0) return
    if (!wraps) return reveal(frame.current, place)
    frame.current.querySelector('[aria-selected=true]')?.scrollIntoView({ block: 'nearest' })
    // eslint-disable-next-line hooks/exhaustive-deps -- new rows must not pull the view back
  }, [selected])

  function moveSelection(event: KeyboardEvent) {
    const steps: Partial<Record<string, number>> = {
      ArrowUp: -1,
      ArrowDown: 1,
      PageUp: -pageRows,
      PageDown: pageRows,
      Home: -Infinity,
      End: Infinity,
    }
    const step = steps[event.key]
    if (!step || !onSelect) return
    event.preventDefault()
    const from = rows.findIndex(({ id }) => id === selected)
    const place = Math.max(0, Math.min(rows.length - 1, from + step))
    if (rows[place]) onSelect(rows[place])
  }

  const gridTemplateColumns = columns.map(({ fit = 'whole' }) => tracks[fit]).join(' ')
  return (
    <div class="table" ref={frame} tabIndex={-1} onScroll={measure} onKeyDown={moveSelection}>
      <table
        role={onSelect && 'grid'}
        tabIndex={0}
        aria-label={label}
        aria-rowcount={rows.length + 1}
        aria-busy={!props.rows}
        class={wraps ? 'wrapping' : undefined}
        style={{ gridTemplateColumns }}
      >
        <thead>
          <tr>
            {columns.map((column) => (
              <th key={column.title} class={classOf(column)}>
                {column.title}
              </th>
            ))}
          </tr>
        </thead>
        <tbody>
          <Spacer rows={first} />
          {rows.slice(first, end).map((row, place) => (
            <tr
              key={row.id}
              aria-rowindex={first + place + 2}
              aria-selected={onSelect && row.id === selected}
              // A live row can move between the press and the release.
              onPointerDown={onSelect && (() => onSelect(row))}
            >
              {columns.map((column) => (
                <Cell key={column.title} column={column} row={row} />
              ))}
            </tr>
          ))}
          <Spacer rows={rows.length - end} />
        </tbody>
      </table>
      {rows.length === 0 && <p class="empty">{props.rows ? props.empty : 'Loading…'}</p>}
    </div>
  )
}
