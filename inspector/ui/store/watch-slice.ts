import { createSlice, type PayloadAction } from '@reduxjs/toolkit'
import type { Key, Path } from '../../../core/values/path.ts'
import { recall } from './settings/storage.ts'
import { sessionOpened } from './view/view-slice.ts'

export interface Watch {
  app: string
  /** As it is typed: `cart.total`. */
  path: string
}

interface Breaks {
  paths: string[]
  selectors: string[]
}

const isSame = (a: Watch, b: Watch): boolean => a.app === b.app && a.path === b.path

/** The pinned paths, which outlast the window. */
export const watchesSlice = createSlice({
  name: 'watches',
  initialState: () => recall('watches', { list: [] as Watch[] }),
  reducers: {
    watchAdded({ list }, { payload }: PayloadAction<Watch>) {
      if (!list.some((watch) => isSame(watch, payload))) list.push(payload)
    },
    watchRemoved: ({ list }, { payload }: PayloadAction<Watch>) => ({
      list: list.filter((watch) => !isSame(watch, payload)),
    }),
  },
})

const noQuestions: { blame?: { path: Key[]; id: number }; breaks: Breaks } = {
  breaks: { paths: [], selectors: [] },
}

/** What is being asked of the run that is shown. */
export const questionsSlice = createSlice({
  name: 'questions',
  initialState: noQuestions,
  reducers: {
    /** `path` names the value as it stands after the entry `id`. */
    blameAsked(state, { payload }: PayloadAction<{ path: Path; id: number } | undefined>) {
      state.blame = payload && { path: [...payload.path], id: payload.id }
    },
    breaksSet(state, { payload }: PayloadAction<Breaks>) {
      state.breaks = payload
    },
  },
  extraReducers: (builder) => builder.addCase(sessionOpened, () => noQuestions),
})

export const { watchAdded, watchRemoved } = watchesSlice.actions
export const { blameAsked, breaksSet } = questionsSlice.actions
