import { CoffretError } from '@coffret/base'
import type { Context } from '../../context.js'
import type { Location } from '../../locate/locate.js'
import { PROJECT_FILE } from '../../locate/project-file.js'
import { gitList } from '../git.js'
import { VaultFiles } from './vault-files.js'

/** Throws if the next commit would take some of the vault's changes and leave others. It needs no key. */
export function refuseHalfCommit(context: Context, location: Location): void {
  const files = VaultFiles.of(context, location)
  if (!files?.vault || files.unstaged.length === 0) return
  const diff = ['diff', '--cached', '--name-only', '--no-renames', '--relative', '-z']
  const staged = gitList(context, files.root, [...diff, '--', PROJECT_FILE, files.vault]) ?? []
  if (!staged.some((path) => path === PROJECT_FILE || files.holds(path))) return
  throw new CoffretError(
    'failure',
    'this commit holds only part of a change to the vault, which would break its clones',
    `Run ${files.addCommand(files.unstaged)}, and commit again. \`git commit -a\` and \`git add -u\` leave new files out.`,
  )
}
