/** A value that dotenvx or SOPS has encrypted, which must never pass for the value itself. */
export const isCiphertext = (value: string): boolean => /^(encrypted:[A-Za-z0-9+/]{100}|ENC\[AES256_GCM,)/.test(value)
