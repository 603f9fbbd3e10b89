import type { ReactNode } from 'react'
import type { Path } from '../../../core/values/path.ts'

/** Breadcrumbs from the root of the state to one of its branches. */
export function Trail({ path, onChoose }: { path: Path; onChoose(path: Path): void }): ReactNode {
  return (
    <nav className="line mono trail" aria-label="Branch">
      {['state', ...path].map((key, depth) => (
        <button
          key={depth}
          className="clip"
          aria-current={depth === path.length}
          onClick={() => onChoose(path.slice(0, depth))}
        >
          {String(key) || '""'}
        </button>
      ))}
    </nav>
  )
}
