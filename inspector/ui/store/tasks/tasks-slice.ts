import { createSlice, type PayloadAction } from '@reduxjs/toolkit'

interface Task {
  id: number
  /** What is going on: "Replaying". */
  label: string
  /** From 0 to 1, if known. */
  progress?: number | undefined
}

interface Message {
  text: string
  isError?: boolean
  /** It is shown until it is dismissed, as an error is. */
  stays?: boolean
}

interface TasksState {
  /** The tasks that have taken long enough to be shown. */
  slow: Task[]
  message: Message | undefined
}

const initialState: TasksState = { slow: [], message: undefined }

export const tasksSlice = createSlice({
  name: 'tasks',
  initialState,
  reducers: {
    taskProgressed(state, { payload }: PayloadAction<Task>) {
      const index = state.slow.findIndex(({ id }) => id === payload.id)
      state.slow[index < 0 ? state.slow.length : index] = payload
    },
    taskEnded(state, { payload }: PayloadAction<number>) {
      state.slow = state.slow.filter(({ id }) => id !== payload)
    },
    messageShown(state, { payload }: PayloadAction<Message | undefined>) {
      state.message = payload
    },
  },
})

export const { taskProgressed, taskEnded, messageShown } = tasksSlice.actions
