export type Command = [name: string, ...args: (string | number | Buffer)[]]

/** Resolves with a command's reply, or rejects with a `ReplyError` if the server refuses it. */
export interface RedisCaller {
  call(command: Command): Promise<unknown>
}
