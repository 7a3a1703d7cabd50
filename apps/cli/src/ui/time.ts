/** As `2026-03-01 17:30`, on the user's clock. */
export function localTime(milliseconds: number): string {
  const offset = new Date(milliseconds).getTimezoneOffset() * 60_000
  return new Date(milliseconds - offset).toISOString().slice(0, 16).replace('T', ' ')
}
