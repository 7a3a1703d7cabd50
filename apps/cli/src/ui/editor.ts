import { existsSync, readFileSync, writeFileSync } from 'node:fs'
import { homedir } from 'node:os'
import { join } from 'node:path'
import { CoffretError, fileError } from '@coffret/base'
import { withoutKeys } from '@coffret/project/variables'
import { type Child, type Ending, endAs, StartError, startChild } from '../process/child.js'
import { onSignals } from '../process/signals.js'
import { withPrivateFolder } from './private-folder.js'

const CHOOSE_EDITOR = 'Choose another with: coffret config editor "COMMAND"'
const GRACE_MS = 2000

/** Splits a command into words at spaces outside quotes. On Windows a backslash is only ever part of a path. */
function splitCommand(command: string): string[] {
  if (/[\\/]/.test(command) && existsSync(command)) return [command]
  const escapes = process.platform !== 'win32'
  const words: string[] = []
  let word: string | undefined
  let quote: string | undefined
  for (let at = 0; at < command.length; at++) {
    const character = command.charAt(at)
    const next = command.charAt(at + 1)
    if (escapes && character === '\\' && quote !== "'" && (!quote || /["\\]/.test(next))) {
      word = (word ?? '') + command.charAt(++at)
    } else if (character === quote) {
      quote = undefined
    } else if (!quote && /["']/.test(character)) {
      quote = character
      word ??= ''
    } else if (!quote && /\s/.test(character)) {
      if (word !== undefined) words.push(word)
      word = undefined
    } else {
      word = word === undefined && character === '~' && next === '/' ? homedir() : (word ?? '') + character
    }
  }
  if (word !== undefined) words.push(word)
  if (quote) throw new CoffretError('invalid', `the editor command has an unclosed quote: ${command}`, CHOOSE_EDITOR)
  if (words.length === 0) throw new CoffretError('invalid', 'the editor command is empty', CHOOSE_EDITOR)
  return words
}

function editorFailed(editor: string | undefined, ending: Ending): CoffretError {
  const how = 'code' in ending ? `exited with code ${ending.code}` : `was ended by ${ending.signal}`
  return new CoffretError('failure', `the editor ${editor} ${how}`, 'Nothing was changed. Edit again to retry.')
}

/** One run of the editor. If we are told to end meanwhile, we do so once the editor and the folder have gone. */
async function editOnce(command: readonly string[], fileName: string, content: Buffer): Promise<Buffer> {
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
      child = startChild([...command, path], withoutKeys(process.env))
      const ending = await child.ended
      if (fatal) await child.stop(GRACE_MS)
      if ('signal' in ending || ending.code !== 0) {
        if (interrupted || ('signal' in ending && ending.signal === 'SIGINT')) fatal ??= 'SIGINT'
        throw editorFailed(command[0], ending)
      }
      try {
        return readFileSync(path)
      } catch (error) {
        throw fileError(error, 'read the edited file', path)
      }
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
  const command = splitCommand(editor)
  const fileName = name
    .slice(-100)
    .replace(/[^\w.-]/g, '_')
    .replace(/^\.*$/, 'text')
  let content: Buffer = Buffer.from(text)
  do content = await editOnce(command, fileName, content)
  while ((await accept(content)) === 'reopen')
}
