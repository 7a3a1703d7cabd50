import { RUN_FLAGS } from '../run/flags.js'
import RunCommand, { helpFlags } from './run.js'

const { env: _, ...DEV_FLAGS } = RUN_FLAGS

export default class DevCommand extends RunCommand {
  static override summary = "Run a command with development's variables, and your personal ones on top"
  static override description =
    'Your personal environment is named after you, and only you read it: `coffret set KEY -e YOUR_NAME` writes there.'
  static override examples = ['coffret dev npm start', 'coffret dev --watch -- node server.js']
  static override flags = helpFlags(DEV_FLAGS)
}
