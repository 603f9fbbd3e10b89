import { useState, type ReactNode, type SubmitEvent } from 'react'
import { useAppDispatch, useAppSelector } from '../../app/hooks.ts'
import { signedOut, signIn } from './auth-slice.ts'

export function LoginPage(): ReactNode {
  const dispatch = useAppDispatch()
  const { user, pending, error } = useAppSelector((state) => state.auth)
  const [email, setEmail] = useState('gardener@example.com')
  const [password, setPassword] = useState('')

  function submit(event: SubmitEvent) {
    event.preventDefault()
    dispatch(signIn({ email, password }))
    setPassword('')
  }

  if (user) {
    return (
      <section className="panel narrow">
        <h1>Hello, {user.name}</h1>
        <p className="muted">You are signed in as {user.email}.</p>
        <button className="button" onClick={() => dispatch(signedOut())}>
          Sign out
        </button>
      </section>
    )
  }
  return (
    <form className="panel narrow" onSubmit={submit}>
      <h1>Sign in</h1>
      <p className="muted">
        Any address works with the password <code>sunlight</code>. Retrace redacts it, so the
        inspector never sees it.
      </p>
      <label className="field">
        Email
        <input
          type="email"
          required
          autoComplete="off"
          value={email}
          onChange={(event) => setEmail(event.target.value)}
        />
      </label>
      <label className="field">
        Password
        <input
          type="password"
          required
          autoComplete="off"
          value={password}
          onChange={(event) => setPassword(event.target.value)}
        />
      </label>
      {error && (
        <p className="error" role="alert">
          {error}
        </p>
      )}
      <button className="button primary" disabled={pending}>
        Sign in
      </button>
    </form>
  )
}
