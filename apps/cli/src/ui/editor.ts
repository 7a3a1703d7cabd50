import { readFileSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { CoffretError, fileError } from '@coffret/base'
import { withoutKeys } from '@coffret/project/variables'
import { type Child, type Ending, endAs, StartError, startChild } from '../process/child.js'
import { onSignals } from '../process/signals.js'
import { CHOOSE_EDITOR, type EditorCommand, editorCommand } from './editor-command.js'
import { warn } from './output.js'
import { withPrivateFolder } from './private-folder.js'
import { ask, canPrompt } from './prompt.js'

const GRACE_MS = 2000
/** An editor that returns sooner than this with no change may only have handed the file to a window. */
const AT_ONCE_MS = 4000

function editorFailed(editor: string | undefined, ending: Ending): CoffretError {
  const how = 'code' in ending ? `exited with code ${ending.code}` : `was ended by ${ending.signal}`
  return new CoffretError('failure', `the editor ${editor} ${how}`, 'Nothing was changed. Edit again to retry.')
}

function readEdited(path: string): Buffer {
  try {
    return readFileSync(path)
  } catch (error) {
    throw fileError(error, 'read the edited file', path)
  }
}

/** Keeps the file for an editor that did not wait, for as long as there is someone to say when they are done. */
async function waitForUser(editor: string | undefined): Promise<void> {
  const advice = 'If it opens a window, add the flag that makes it wait, as in: coffret config editor "code --wait"'
  if (!canPrompt())
    return warn(`${editor} returned at once with no change, and a later edit cannot be saved\n${advice}`)
  warn(`${editor} returned at once with no change\n${advice}`)
  await ask('Press Enter when you have saved the file, or to leave it as it is:')
}

/** One run of the editor. If we are told to end meanwhile, we do so once the editor and the folder have gone. */
async function editOnce({ words, isInTerminal }: EditorCommand, fileName: string, content: Buffer): Promise<Buffer> {
  let child: Child | undefined
  let fatal: NodeJS.Signals | undefined
  let interrupted = false
  const release = onSignals(['SIGINT', 'SIGTERM', 'SIGHUP'], (signal) => {
    // Ctrl-C is the editor's to interpret: some use it to cancel a command of their own.
    if (signal === 'SIGINT') interrupted = true
    else {
      fatal = signal
      child?.stop(GRACE_MS).catch(() => {})
    }
  })
  try {
    return await withPrivateFolder(async (folder) => {
      const path = join(folder, fileName)
      try {
        writeFileSync(path, content, { mode: 0o600, flag: 'wx' })
      } catch (error) {
        throw fileError(error, 'write', path)
      }
      const started = Date.now()
      child = startChild([...words, path], withoutKeys(process.env))
      const ending = await child.ended
      if (fatal) await child.stop(GRACE_MS)
      if ('signal' in ending || ending.code !== 0) {
        if (interrupted || ('signal' in ending && ending.signal === 'SIGINT')) fatal ??= 'SIGINT'
        throw editorFailed(words[0], ending)
      }
      const edited = readEdited(path)
      if (fatal || isInTerminal || Date.now() - started > AT_ONCE_MS || !edited.equals(content)) return edited
      // From here a signal ends us as usual, and the folder's janitor clears up.
      release()
      await waitForUser(words[0])
      return readEdited(path)
    })
  } catch (error) {
    if (!(error instanceof StartError)) throw error
    throw new CoffretError('failure', `cannot start the editor: ${error.reason}`, CHOOSE_EDITOR)
  } finally {
    if (fatal) endAs({ signal: fatal })
    release()
  }
}

/**
 * Lets the user edit `text` in a private file called `name`, and again from their result each time that `accept`
 * answers 'reopen'. The file exists only while the editor runs, so `accept` may prompt, throw or end the process.
 */
export async function editText(
  { editor, name, text }: { editor: string; name: string; text: string },
  accept: (bytes: Buffer) => Promise<'done' | 'reopen'>,
): Promise<void> {
  const command = editorCommand(editor)
  const fileName = name
    .slice(-100)
    .replace(/[^\w.-]/g, '_')
    .replace(/^\.*$/, 'text')
  let content: Buffer = Buffer.from(text)
  do content = await editOnce(command, fileName, content)
  while ((await accept(content)) === 'reopen')
}
