import { homedir } from 'node:os'
import { dirname, join } from 'node:path'
import { CoffretError, fileError, readIfPresent, writeAtomically } from '@coffret/base'
import { makeFolders } from '@coffret/base/internal'
import { locateAny } from '@coffret/project/locate'
import { Flags } from '@oclif/core'
import { AGENT_SKILL } from '../../support/agent-skill.js'
import { CoffretCommand } from '../../support/command.js'
import { say } from '../../ui/output.js'

const FOLDERS = ['.agents', '.claude']

export default class InstallAgentSkillCommand extends CoffretCommand<typeof InstallAgentSkillCommand> {
  static override summary = 'Write a short guide to Coffret for coding agents'
  static override description =
    'It tells them to use `run` and the schema, and never to print a value. It goes to .agents/skills/coffret/SKILL.md and .claude/skills/coffret/SKILL.md. It is advice: an agent that can use your key can read your values.'
  static override examples = ['coffret tools install-agent-skill', 'coffret tools install-agent-skill --scope global']
  static override flags = {
    scope: Flags.option({
      options: ['local', 'global'] as const,
      default: 'local',
      summary: "In the project's folder, or in your home folder",
    })(),
    force: Flags.boolean({ char: 'f', aliases: ['yes'], summary: 'Replace a guide that differs' }),
  }

  async run(): Promise<void> {
    const base = this.flags.scope === 'global' || this.flags.global ? homedir() : this.#projectFolder()
    const paths = FOLDERS.map((folder) => join(base, folder, 'skills', 'coffret', 'SKILL.md'))
    const textAt = (path: string) => readIfPresent(path)?.toString().replaceAll('\r\n', '\n')
    const edited = paths.find((path) => (textAt(path) ?? AGENT_SKILL) !== AGENT_SKILL)
    if (edited && !this.flags.force) {
      throw new CoffretError('failure', `${edited} is already there, and differs`, 'Add --force to replace it.')
    }
    for (const path of paths) {
      try {
        makeFolders(dirname(path))
      } catch (error) {
        throw fileError(error, 'create', dirname(path))
      }
      writeAtomically(path, AGENT_SKILL, { mode: 0o644 })
      say(`Wrote ${path}.`)
    }
  }

  #projectFolder(): string {
    const found = locateAny(this.context)
    const isVaultFolder = found && 'tool' in found && found.tool === 'eforge'
    return (!isVaultFolder && found?.root) || this.context.cwd
  }
}
