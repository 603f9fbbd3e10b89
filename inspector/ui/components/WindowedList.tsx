import {
  type HTMLAttributes,
  type ReactNode,
  type Ref,
  useEffect,
  useImperativeHandle,
  useLayoutEffect,
  useRef,
  useState,
} from 'react'
import { useSize } from './use-size.ts'

/** Browsers cap an element's height (Firefox at 17 million pixels); longer lists scale to this. */
const MAX_HEIGHT = 8_000_000
const OVERSCAN = 6

export interface ListHandle {
  /** Scrolls just far enough to show a row; one that is far off lands in the middle. */
  reveal(index: number): void
  focus(): void
  /** How many rows fit. */
  pageSize: number
}

interface Props extends Omit<HTMLAttributes<HTMLDivElement>, 'children'> {
  count: number
  rowHeight: number
  /** Returns an element of exactly `rowHeight`, with a key. */
  renderRow(index: number): ReactNode
  /** Starts at the end, and scrolls along with new rows until the user scrolls away from it. */
  follow?: boolean
  /** The row that the keyboard is on, and the id of its element. */
  active?: { index: number; id: string } | undefined
  ref?: Ref<ListHandle>
}

/** A list of any length that mounts only the rows in view. */
export function WindowedList(props: Props): ReactNode {
  const { count, rowHeight, renderRow, follow, active, ref, className = '', ...attributes } = props
  const scroller = useRef<HTMLDivElement>(null)
  const height = useSize(scroller, 'clientHeight')
  /** Pixels of rows above the viewport; Infinity keeps to the end. */
  const [wantedOffset, setWantedOffset] = useState(follow ? Infinity : 0)
  /** The scroll position that `wantedOffset` already accounts for. */
  const knownScroll = useRef(0)

  const contentHeight = Math.min(count * rowHeight, MAX_HEIGHT)
  const range = Math.max(0, count * rowHeight - height)
  const scale = count * rowHeight > MAX_HEIGHT ? range / (MAX_HEIGHT - height) : 1
  const offset = Math.min(wantedOffset, range)
  const scrollTop = Math.round(offset / scale)
  const first = Math.max(0, Math.floor(offset / rowHeight) - OVERSCAN)
  const end = Math.min(count, Math.ceil((offset + height) / rowHeight) + OVERSCAN)

  const scrollTo = (next: number): void => {
    // On the first render, `height` has yet to be measured.
    const end = count * rowHeight - scroller.current!.clientHeight
    setWantedOffset(follow && next >= end - 2 * scale ? Infinity : Math.max(0, next))
  }

  useLayoutEffect(() => {
    const element = scroller.current!
    const reachable = Math.min(knownScroll.current, element.scrollHeight - element.clientHeight)
    // The user has scrolled, and the event has yet to arrive. Setting the position would undo that.
    if (Math.abs(element.scrollTop - reachable) > 1) return
    if (Math.abs(element.scrollTop - scrollTop) >= 1) element.scrollTop = scrollTop
    knownScroll.current = element.scrollTop
  })

  // In a scaled list, one notch of the wheel would skip many rows, so it scrolls unscaled.
  useEffect(() => {
    if (scale === 1) return
    const element = scroller.current!
    const onWheel = (event: WheelEvent): void => {
      event.preventDefault()
      scrollTo(offset + event.deltaY * (event.deltaMode ? rowHeight : 1))
    }
    element.addEventListener('wheel', onWheel, { passive: false })
    return () => element.removeEventListener('wheel', onWheel)
  })

  useImperativeHandle(ref, () => ({
    pageSize: Math.max(1, Math.floor(height / rowHeight) - 1),
    focus: () => scroller.current?.focus(),
    reveal(index) {
      const viewport = scroller.current?.clientHeight ?? height
      const top = index * rowHeight
      const nearest = Math.min(top, Math.max(offset, top + rowHeight - viewport))
      if (nearest === offset && viewport === height) return
      scrollTo(Math.abs(nearest - offset) > 3 * rowHeight ? top - viewport / 2 : nearest)
    },
  }))

  return (
    <div
      tabIndex={0}
      {...attributes}
      ref={scroller}
      className={`windowed ${className}`}
      aria-activedescendant={
        active && active.index >= first && active.index < end ? active.id : undefined
      }
      onScroll={({ currentTarget }) => {
        if (currentTarget.scrollTop === knownScroll.current) return
        knownScroll.current = currentTarget.scrollTop
        scrollTo(currentTarget.scrollTop * scale)
      }}
    >
      <div role="presentation" style={{ height: contentHeight }}>
        <div role="presentation" style={{ top: scrollTop - offset + first * rowHeight }}>
          {Array.from({ length: Math.max(0, end - first) }, (_, index) => renderRow(first + index))}
        </div>
      </div>
    </div>
  )
}
