export const MIB = 1024 * 1024

/** A body that costs no more to wait for than its connection does. */
export const SMALL_BODY = 16 * 1024
