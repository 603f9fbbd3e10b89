import { createSlice, type PayloadAction } from '@reduxjs/toolkit'
import type { Path } from '../../../core/values/path.ts'

export type OpenDialog =
  | { name: 'palette' | 'keys' | 'runs' | 'test' | 'setup' | 'compare' }
  | { name: 'edit'; path: Path; text: string }

export const dialogSlice = createSlice({
  name: 'dialog',
  initialState: null as OpenDialog | null,
  reducers: {
    dialogOpened: (_, { payload }: PayloadAction<OpenDialog>) => payload,
    dialogClosed: () => null,
  },
})

export const { dialogOpened, dialogClosed } = dialogSlice.actions
