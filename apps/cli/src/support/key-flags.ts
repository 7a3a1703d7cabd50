import { Flags } from '@oclif/core'
import { ask, canPrompt } from '../ui/prompt.js'

/** The ways to name a public key. */
export const keyFlags = {
  'from-file': Flags.string({
    char: 'f',
    helpValue: 'FILE',
    summary: 'An SSH or PEM public key, or a private key to derive it from',
  }),
  'from-ssh': Flags.string({
    aliases: ['from-private-key'],
    helpValue: 'PATH',
    summary: 'The same, where a bare name is looked up in ~/.ssh',
  }),
  'from-string': Flags.string({ char: 's', helpValue: 'KEY', summary: 'The text of a public key' }),
  // Here -f is the file.
  yes: Flags.boolean({ char: 'y', summary: 'Do not ask for confirmation' }),
}

type Given = Partial<Record<'file' | 'ssh' | 'text', string>>
type KeyFlags = Record<'from-file' | 'from-ssh' | 'from-string', string | undefined>

/** With no flag, a terminal is asked. */
export async function keyGiven(flags: KeyFlags, mayAsk = true): Promise<Given> {
  const { 'from-file': file, 'from-ssh': ssh, 'from-string': text } = flags
  if ((file ?? ssh ?? text) !== undefined || !mayAsk || !canPrompt()) return { file, ssh, text }
  const answer = (await ask("The public key's line, or the path of its file: ")).trim()
  return /^ssh-\S+\s/.test(answer) ? { text: answer } : { ssh: answer || undefined }
}

export const countGiven = (given: Given): number => Object.values(given).filter((each) => each !== undefined).length
