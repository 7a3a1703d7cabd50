export function loadBcrypt(): {
  /** Fills `key` and returns 0, or returns -1 for parameters out of range. */
  pbkdf(
    passphrase: Uint8Array,
    passphraseLength: number,
    salt: Uint8Array,
    saltLength: number,
    key: Uint8Array,
    keyLength: number,
    rounds: number,
  ): number
}

export function loadChaCha(): typeof import('@noble/ciphers/chacha.js', { with: { 'resolution-mode': 'import' }})
