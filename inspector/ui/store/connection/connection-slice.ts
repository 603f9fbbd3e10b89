import { createSlice, type PayloadAction } from '@reduxjs/toolkit'
import type { LinkNotice, RunSummary } from '../../../../core/protocol.ts'
import type { Failure } from './socket.ts'

interface Snapshot {
  connected: boolean
  sessions: RunSummary[]
  notice: string | undefined
  linkNotices: LinkNotice[]
}

interface ConnectionState extends Snapshot {
  failure: Failure | undefined
  /** Grows when the client's recordings may have changed, so that selectors read them again. */
  frame: number
}

const initialState: ConnectionState = {
  connected: false,
  sessions: [],
  notice: undefined,
  linkNotices: [],
  failure: undefined,
  frame: 0,
}

export const connectionSlice = createSlice({
  name: 'connection',
  initialState,
  reducers: {
    clientChanged(state, { payload }: PayloadAction<Snapshot>) {
      Object.assign(state, payload)
      if (payload.connected) state.failure = undefined
      state.frame++
    },
    connectionFailed(state, { payload }: PayloadAction<Failure>) {
      state.failure = payload
    },
  },
})

export const { clientChanged, connectionFailed } = connectionSlice.actions
