import { Component, type ReactNode } from 'react'
import { messageOf } from '../../../core/values/opaque.ts'

interface Props {
  /** What failed, as the start of a sentence: "The timeline". */
  name: string
  /** When this changes, the children are rendered again. */
  resetKey?: unknown
  children: ReactNode
}

interface State {
  message?: string | undefined
  resetKey?: unknown
}

/** Keeps one panel's error from blanking the page. */
export class ErrorBoundary extends Component<Props, State> {
  override state: State = {}

  static getDerivedStateFromError(error: unknown): State {
    return { message: messageOf(error) }
  }

  static getDerivedStateFromProps({ resetKey }: Props, state: State): State | null {
    return resetKey === state.resetKey ? null : { resetKey, message: undefined }
  }

  override render(): ReactNode {
    if (this.state.message === undefined) return this.props.children
    return (
      <p role="alert" className="empty">
        {this.props.name} could not be shown: {this.state.message}{' '}
        <button className="link" onClick={() => this.setState({ message: undefined })}>
          Try again
        </button>
      </p>
    )
  }
}
