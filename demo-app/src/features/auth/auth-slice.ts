import { createAsyncThunk, createSlice } from '@reduxjs/toolkit'
import { request } from '../../app/request.ts'
import type { Credentials, User } from '../../types.ts'

/** Its actions carry the password in `meta.arg`. The store's `redact` option hides it. */
export const signIn = createAsyncThunk('auth/signIn', (credentials: Credentials) =>
  request<User>('login', credentials),
)

interface AuthState {
  user: User | null
  pending: boolean
  error: string | null
}

const initialState: AuthState = { user: null, pending: false, error: null }

export const authSlice = createSlice({
  name: 'auth',
  initialState,
  reducers: { signedOut: () => initialState },
  extraReducers: (builder) => {
    builder
      .addCase(signIn.pending, () => ({ ...initialState, pending: true }))
      .addCase(signIn.fulfilled, (_, { payload }) => ({ ...initialState, user: payload }))
      .addCase(signIn.rejected, (_, { error }) => ({
        ...initialState,
        error: error.message ?? 'Signing in failed.',
      }))
  },
  selectors: { selectUser: (state) => state.user },
})

export const { signedOut } = authSlice.actions
export const { selectUser } = authSlice.selectors
