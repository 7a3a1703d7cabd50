const EXIT_CODES = {
  failure: 1,
  invalid: 1,
  'not-found': 1,
  'newer-format': 1,
  usage: 2,
  'no-access': 3,
  integrity: 4,
  conflict: 5,
  unreachable: 6,
} as const

export type ErrorCode = keyof typeof EXIT_CODES

// Bundles carry their own copy of this class, so `instanceof` goes by a registered symbol.
const BRAND = Symbol.for('coffret.error')

/** Every expected failure. The message is the cause, then the hint on a line of its own; neither holds a secret. */
export class CoffretError extends Error {
  override name = 'CoffretError'
  readonly code: ErrorCode
  /** What went wrong. */
  readonly reason: string
  /** What to do next. */
  readonly hint: string | undefined

  constructor(code: ErrorCode, reason: string, hint?: string) {
    super(hint ? `${reason}\n${hint}` : reason)
    this.code = code
    this.reason = reason
    this.hint = hint
    Object.defineProperty(this, BRAND, { value: true })
  }

  /** The status with which the `coffret` command ends on this error. */
  get exitCode(): number {
    return EXIT_CODES[this.code]
  }

  static override [Symbol.hasInstance](value: unknown): boolean {
    // biome-ignore lint/complexity/noThisInStatic: a subclass inherits this method and must not match every error
    if (this !== CoffretError) return Function.prototype[Symbol.hasInstance].call(this, value)
    return typeof value === 'object' && value !== null && BRAND in value
  }
}

/** Whether `error` is ours and has one of these codes. */
export function hasCode(error: unknown, ...codes: ErrorCode[]): error is CoffretError {
  return error instanceof CoffretError && codes.includes(error.code)
}

/** The refusal of stored data whose format version is above the one we know. */
export function newerFormat(what: string, found: number, known: number): CoffretError {
  return new CoffretError(
    'newer-format',
    `${what} has format version ${found}, and this Coffret reads up to version ${known}`,
    'Upgrade Coffret to open it.',
  )
}

/** The `code` of a Node system error, such as `ENOENT`. */
export function systemCode(error: unknown): string | undefined {
  const code = (error as { code?: unknown } | null)?.code
  return typeof code === 'string' && /^E[A-Z0-9_]+$/.test(code) ? code : undefined
}

const FILE_PROBLEMS: Record<string, [problem: string, hint: string]> = {
  ENOENT: ['no such file or folder', 'Check the path.'],
  ENOTDIR: ['part of the path is not a folder', 'Check the path.'],
  EISDIR: ['it is a folder', 'Name a file.'],
  EACCES: ['permission denied', 'Check its owner and permissions.'],
  EPERM: ['permission denied', 'Check its owner and permissions.'],
  EROFS: ['the file system is read-only', 'Do this on a writable copy.'],
  ENOSPC: ['the disk is full', 'Free some space and try again.'],
  EDQUOT: ['the disk quota is used up', 'Free some space and try again.'],
  EFBIG: ['the file size limit was reached', 'Raise the limit and try again.'],
}

/** Words a file-system failure for a user: "cannot `action` `path`: why". Other errors are returned as they are. */
export function fileError(error: unknown, action: string, path: string): unknown {
  const code = systemCode(error)
  if (!code) return error
  const [problem, hint] = FILE_PROBLEMS[code] ?? [code, 'Check the file and the disk it is on.']
  return new CoffretError(code === 'ENOENT' ? 'not-found' : 'failure', `cannot ${action} ${path}: ${problem}`, hint)
}

/** An outage whose reason already names the store, so that `withRetry` does not put `location` before it. */
export const outageAt = (location: string, reason: string, hint?: string): CoffretError =>
  Object.assign(new CoffretError('unreachable', reason, hint), { location })
