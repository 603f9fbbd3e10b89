import { controlCommands, type ControlOptions } from '../../answers/control-commands.ts'
import { printAnswer } from '../terminal/output.ts'

export async function run(
  name: keyof typeof controlCommands,
  options: ControlOptions & { json?: boolean },
): Promise<void> {
  printAnswer(await controlCommands[name](options), options.json)
}
