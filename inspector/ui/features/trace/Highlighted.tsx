import { tsxLanguage } from '@codemirror/lang-javascript'
import { classHighlighter, highlightCode } from '@lezer/highlight'
import { type ReactNode, useMemo } from 'react'

interface Props {
  lines: string[]
  children(lines: ReactNode[]): ReactNode
}

/** Colours a few lines of code. The parser copes with their starting and ending anywhere. */
export default function Highlighted({ lines, children }: Props): ReactNode {
  const coloured = useMemo(() => {
    const code = lines.join('\n')
    const tokens: ReactNode[][] = [[]]
    const addToken = (text: string, classes: string): void => {
      const line = tokens.at(-1)!
      line.push(
        <span key={line.length} className={classes}>
          {text}
        </span>,
      )
    }
    highlightCode(code, tsxLanguage.parser.parse(code), classHighlighter, addToken, () =>
      tokens.push([]),
    )
    return tokens
  }, [lines])
  return children(coloured)
}
