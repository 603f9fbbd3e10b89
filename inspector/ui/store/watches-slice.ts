import { createSlice, type PayloadAction } from '@reduxjs/toolkit'
import { loadStored } from './settings/storage.ts'

export interface Watch {
  app: string
  /** As it is typed: `cart.total`. */
  path: string
}

const isSame = (a: Watch, b: Watch): boolean => a.app === b.app && a.path === b.path

/** The pinned paths, which outlast the window. */
export const watchesSlice = createSlice({
  name: 'watches',
  initialState: () => loadStored('watches', { list: [] as Watch[] }),
  reducers: {
    watchAdded({ list }, { payload }: PayloadAction<Watch>) {
      if (!list.some((watch) => isSame(watch, payload))) list.push(payload)
    },
    watchRemoved: ({ list }, { payload }: PayloadAction<Watch>) => ({
      list: list.filter((watch) => !isSame(watch, payload)),
    }),
  },
})

export const { watchAdded, watchRemoved } = watchesSlice.actions
