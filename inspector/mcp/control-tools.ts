import { z } from 'zod'
import { toJson } from '../../core/text/json.ts'
import { controlCommands, type ControlOptions } from '../answers/control-commands.ts'
import { id, session, type Tool } from './tool.ts'

const file = z.string().describe('A path on this machine')

function controlTool(
  name: keyof typeof controlCommands,
  about: string,
  input: z.ZodRawShape,
): Tool {
  return {
    about,
    input: { ...input, session },
    async answer(options) {
      const { rows } = await controlCommands[name]({ ...(options as ControlOptions), isTool: true })
      return [toJson({ ok: true, message: rows().flat().join(' ') })]
    },
  }
}

/** Offered only under `--allow-control`. */
export const controlTools: Record<keyof typeof controlCommands, Tool> = {
  dispatch: controlTool('dispatch', "Dispatches an action through the app's middleware.", {
    action: z
      .union([
        z.string(),
        z
          .looseObject({ type: z.union([z.string(), z.number()]) })
          .transform((action) => JSON.stringify(action)),
      ])
      .describe('An action, or one as JSON5 text'),
  }),
  jump: controlTool('jump', 'Has the app show the state after an entry.', {
    id: z.union([id, z.literal('latest')]),
  }),
  skip: controlTool('skip', 'Has the app recompute its state without an entry, or with it again.', {
    id,
    undo: z.boolean().optional(),
  }),
  replay: controlTool(
    'replay',
    "Runs the actions through the app's present reducer, and says where the results changed. After you edit a reducer, pass from: previous if the page has reloaded, and else reload: true.",
    {
      from: z
        .string()
        .optional()
        .describe('Another run, a file or "previous": runs its actions instead'),
      reload: z
        .boolean()
        .optional()
        .describe('Reloads the page first, so that the store has the edited reducer'),
    },
  ),
  import: controlTool('import', 'Loads a recording into the app.', { file }),
  export: controlTool(
    'export',
    'Writes a run to a .retrace or .json file. It replaces no file but a recording.',
    {
      file,
      format: z.enum(['retrace', 'redux-devtools']).optional(),
      source: z.boolean().optional().describe('False leaves the source code out of its traces'),
    },
  ),
}
