import type { ReactNode } from 'react'

const sections: Record<string, [keys: string, meaning: string][]> = {
  Anywhere: [
    ['Ctrl+K', 'Search and commands'],
    ['/', 'Filter the history'],
    ['A T D', 'Go to actions, tree, dispatcher'],
    ['1–7', 'Choose a tab'],
    ['[ ]', 'Step back, forward'],
    ['P', 'Play or stop'],
    ['L', 'Back to latest'],
  ],
  'In the history': [
    ['↑ ↓', 'Select; with Shift, a range'],
    ['End', 'Follow new actions'],
    ['Enter', 'Jump'],
    ['→ ←', 'Expand, collapse'],
    ['S', 'Skip'],
    ['H', 'Hide this type'],
    ['Alt+↑ Alt+↓', 'Move the entry'],
  ],
  'In a tree': [
    ['↑ ↓ → ←', 'Move, expand, collapse'],
    ['Tab', 'History, Watch, Edit, Copy'],
  ],
  'In an editor': [
    ['Ctrl+Enter', 'Send it'],
    ['Ctrl+Space', 'Complete the type'],
  ],
}

export function Keys(): ReactNode {
  return (
    <div className="keys">
      {Object.entries(sections).map(([title, rows]) => (
        <div key={title}>
          <h3 className="caption">{title}</h3>
          {rows.map(([keys, meaning]) => (
            <p key={meaning} className="line">
              <span className="grow">{meaning}</span>
              {keys.split(' ').map((key) => (
                <kbd key={key}>{key.replace('+', ' ')}</kbd>
              ))}
            </p>
          ))}
        </div>
      ))}
    </div>
  )
}
