import { createSlice, type PayloadAction } from '@reduxjs/toolkit'
import { loadStored } from './storage.ts'

export interface Settings {
  theme: 'system' | 'dark' | 'light'
  speed: number
  sortKeys: boolean
  raw: boolean
  /** Collapses repeats and requests into one row. The name is stored in browsers, so it stays. */
  foldRows: boolean
  showDispatcher: boolean
  showSide: boolean
  /** For each group of panes, the share of each pane. */
  layouts: Record<string, Record<string, number>>
}

const defaults: Settings = {
  theme: 'system',
  speed: 1,
  sortKeys: false,
  raw: false,
  foldRows: true,
  showDispatcher: true,
  showSide: true,
  layouts: {},
}

export const settingsSlice = createSlice({
  name: 'settings',
  initialState: () => loadStored('settings', defaults),
  reducers: {
    settingsChanged(state, { payload }: PayloadAction<Partial<Settings>>) {
      Object.assign(state, payload)
    },
    panesResized(state, { payload }: PayloadAction<Settings['layouts']>) {
      Object.assign(state.layouts, payload)
    },
  },
})

export const { settingsChanged, panesResized } = settingsSlice.actions
