import {
  combineSlices,
  type ThunkAction,
  type ThunkDispatch,
  type UnknownAction,
} from '@reduxjs/toolkit'
import { connectionSlice } from './connection/connection-slice.ts'
import { dispatcherSlice } from './dispatcher-slice.ts'
import { replaySlice } from './replay-slice.ts'
import { settingsSlice } from './settings/settings-slice.ts'
import { sidePaneSlice } from './side-pane-slice.ts'
import { tasksSlice } from './tasks/tasks-slice.ts'
import { traceSlice } from './trace-slice.ts'
import { travelSlice } from './travel-slice.ts'
import { treeSlice } from './tree-slice.ts'
import { viewSlice } from './view/view-slice.ts'
import { watchesSlice } from './watches-slice.ts'
import { dialogSlice } from './dialog-slice.ts'

export const rootReducer = combineSlices(
  connectionSlice,
  dialogSlice,
  dispatcherSlice,
  replaySlice,
  settingsSlice,
  tasksSlice,
  traceSlice,
  travelSlice,
  treeSlice,
  viewSlice,
  watchesSlice,
  sidePaneSlice,
)

export type RootState = ReturnType<typeof rootReducer>
export type AppDispatch = ThunkDispatch<RootState, undefined, UnknownAction>
export type AppThunk<Result = void> = ThunkAction<Result, RootState, undefined, UnknownAction>

/** The slices that outlast the window. Each reads its initial state with `loadStored`. */
export const storedSlices = ['settings', 'dispatcher', 'watches'] as const
