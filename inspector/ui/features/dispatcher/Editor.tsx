import {
  autocompletion,
  type CompletionContext,
  type CompletionResult,
} from '@codemirror/autocomplete'
import { defaultKeymap, history, historyKeymap } from '@codemirror/commands'
import { javascriptLanguage } from '@codemirror/lang-javascript'
import { syntaxHighlighting } from '@codemirror/language'
import { Compartment } from '@codemirror/state'
import { Decoration, EditorView, keymap, placeholder } from '@codemirror/view'
import { classHighlighter } from '@lezer/highlight'
import { type ReactNode, useEffect, useEffectEvent, useRef } from 'react'

export interface EditorProps {
  label: string
  text: string
  hint?: string
  /** The offset of a syntax error. */
  faultAt?: number | undefined
  autoFocus?: boolean
  /** The action types to complete. */
  types?(): Iterable<string>
  onChange(text: string): void
  onSubmit(): void
}

const language = javascriptLanguage.configure({ top: 'SingleExpression' })
const hintText = new Compartment()
const fault = new Compartment()
const faultMark = Decoration.mark({ class: 'fault' })
const nonce = document.querySelector<HTMLMetaElement>('meta[name=csp-nonce]')?.content ?? ''

export default function Editor(props: EditorProps): ReactNode {
  const { label, text, hint = '', faultAt, autoFocus } = props
  const parent = useRef<HTMLDivElement>(null)
  const view = useRef<EditorView>(null)
  const latest = useEffectEvent(() => props)

  useEffect(() => {
    const complete = (context: CompletionContext): CompletionResult | null => {
      const typed = context.matchBefore(/type["']?\s*:\s*["'][^"']*/)
      if (!typed) return null
      const from = context.pos - /[^"']*$/.exec(typed.text)![0].length
      const options = [...(latest().types?.() ?? [])].map((type) => ({ label: type }))
      return { from, options, validFor: /^[^"']*$/ }
    }
    const submit = (): boolean => {
      latest().onSubmit()
      return true
    }
    const editor = new EditorView({
      parent: parent.current!,
      doc: latest().text,
      extensions: [
        keymap.of([{ key: 'Mod-Enter', run: submit }, ...defaultKeymap, ...historyKeymap]),
        history(),
        language,
        syntaxHighlighting(classHighlighter),
        autocompletion({ override: [complete], icons: false }),
        hintText.of([]),
        fault.of([]),
        EditorView.lineWrapping,
        EditorView.cspNonce.of(nonce),
        EditorView.contentAttributes.of({ 'aria-label': label, tabindex: '0' }),
        EditorView.updateListener.of(({ docChanged, state }) => {
          if (docChanged) latest().onChange(state.doc.toString())
        }),
      ],
    })
    view.current = editor
    if (autoFocus) editor.focus()
    return () => editor.destroy()
  }, [label, autoFocus])

  useEffect(() => {
    view.current!.dispatch({ effects: hintText.reconfigure(placeholder(hint)) })
  }, [hint])

  useEffect(() => {
    const { doc } = view.current!.state
    if (doc.toString() === text) return
    view.current!.dispatch({ changes: { from: 0, to: doc.length, insert: text } })
    view.current!.focus()
  }, [text])

  useEffect(() => {
    const at = Math.min(faultAt ?? -1, view.current!.state.doc.length - 1)
    const marks = Decoration.set(at < 0 ? [] : [faultMark.range(at, at + 1)])
    view.current!.dispatch({ effects: fault.reconfigure(EditorView.decorations.of(marks)) })
  }, [faultAt])

  return <div ref={parent} className="editor" />
}
