import type { Rebuilt } from '../recording/records.ts'

const REASONS: Record<Rebuilt, string> = {
  mutation: 'The app has mutated its own objects since, so this is a rebuilt copy of them.',
  incomplete:
    'The app has mutated its own objects since. This is a rebuilt copy, in which those that cannot be copied are as they are now.',
  unrepeated:
    'The app had mutated its state, and the reducers did not repeat that when they ran again. If other code made that change, this rebuilt copy may lack it.',
  uncertain:
    'The app mutated its state, and Retrace could not tell at which entry. This is a rebuilt copy, which may lack that change.',
  unwatched:
    'This state holds an object that can change its own private fields, and those are as they are now.',
  recording:
    'This state was rebuilt from a recording, which holds no symbol keys or hidden fields.',
  merge: 'This state was rebuilt: an action that cannot run again has its recorded result.',
  json: 'This store takes its state back as JSON, so the fields that JSON cannot hold were left out.',
}

/** Says why the state that an app shows is not one that it had. */
export function describeRebuilt(rebuilt: Rebuilt): string {
  return REASONS[rebuilt]
}
