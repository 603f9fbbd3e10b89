/** A node of React's tree, as far as it has stayed the same since React 16. */
interface Fiber {
  child: Fiber | null
  sibling: Fiber | null
  memoizedProps?: { store?: { dispatch?: unknown; getState?: unknown } } | null
  stateNode?: { current?: Fiber }
}

/** Roots and providers lie near the top of their trees. */
const MOST_NODES = 2000

/** If React renders this page: the Redux store that a `<Provider>` in it has, if any. */
export function findReactApp(): { store: object | undefined } | undefined {
  const fibers = reactRoots()
  if (fibers.length === 0) return undefined
  for (let index = 0; index < fibers.length && index < MOST_NODES; index++) {
    const { child, sibling, memoizedProps } = fibers[index]!
    const store = memoizedProps?.store
    if (typeof store?.dispatch === 'function' && typeof store.getState === 'function')
      return { store }
    if (child) fibers.push(child)
    if (sibling) fibers.push(sibling)
  }
  return { store: undefined }
}

function reactRoots(): Fiber[] {
  const elements = Array.from(document.querySelectorAll('body, body *')).slice(0, MOST_NODES)
  return [document, ...elements].flatMap((node) => {
    const key = Object.keys(node).find((name) => name.startsWith('__reactContainer$'))
    const root = key === undefined ? undefined : (Reflect.get(node, key) as Fiber | null)
    return root?.stateNode?.current ?? []
  })
}
