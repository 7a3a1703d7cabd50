import { CoffretError } from '@coffret/base'
import { WouldReplace } from '@coffret/project/edit'
import { canPrompt, confirm } from '../ui/prompt.js'

/** Asks on a terminal, and goes ahead without one. */
export async function confirmIfAble(question: string, yes: boolean): Promise<void> {
  if (!yes && canPrompt() && !(await confirm(question)))
    throw new CoffretError('failure', 'cancelled; nothing was changed')
}

/** For what cannot be undone: `--yes`, or an answer on a terminal. `action` is worded to follow "this would". */
export async function requireConsent(action: string, yes: boolean): Promise<void> {
  if (!yes && !canPrompt()) throw new CoffretError('usage', `this would ${action}`, 'Add --yes to go ahead.')
  await confirmIfAble(`This will ${action}. Go ahead?`, yes)
}

/** Makes an edit that may meet a value in its way. It is replaced only with `--yes`, or an answer on a terminal. */
export async function replacingWithConsent<T>(yes: boolean, edit: (replace: boolean) => Promise<T>): Promise<T> {
  try {
    return await edit(yes)
  } catch (error) {
    if (!(error instanceof WouldReplace)) throw error
    await requireConsent(error.action, false)
    return edit(true)
  }
}
