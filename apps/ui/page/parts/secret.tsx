import { useEffect, useState } from 'preact/hooks'
import { useAction } from '#dashboard/parts/requests.js'
import { useApp } from '../app.js'
import { Failure } from './dialog.js'
import { Icon } from './icon.js'

/** In milliseconds. */
const SHOWN_FOR = 60_000

export type Fetch = () => Promise<{ value: string }>

/** Revealed values. Each is forgotten after a minute, and all when the tab is hidden or the vault changes. */
export function useRevealed() {
  const { stamp, folder } = useApp().project
  const [shown, setShown] = useState(new Map<string, { value: string }>())
  useEffect(() => {
    const forget = () => setShown((all) => (all.size > 0 ? new Map() : all))
    document.addEventListener('visibilitychange', forget)
    return () => {
      forget()
      document.removeEventListener('visibilitychange', forget)
    }
  }, [stamp])
  const keyOf = (key: string) => `${stamp}\n${folder}\n${key}`
  const forget = (entry: unknown) => setShown((all) => new Map([...all].filter(([, each]) => each !== entry)))
  return {
    shown,
    get: (key: string) => shown.get(keyOf(key))?.value,
    async toggle(key: string, fetch: Fetch) {
      if (shown.has(keyOf(key))) return forget(shown.get(keyOf(key)))
      const entry = { value: (await fetch()).value }
      setShown((all) => new Map(all).set(keyOf(key), entry))
      setTimeout(forget, SHOWN_FOR, entry)
    },
  }
}

/** Copies a value without showing it. Safari allows that only if the clipboard is asked before the value has come. */
export async function copyValue(fetch: Fetch): Promise<void> {
  const blob = fetch().then(({ value }) => new Blob([value], { type: 'text/plain' }))
  const [, isCopied] = await Promise.all([
    blob,
    navigator.clipboard.write([new ClipboardItem({ 'text/plain': blob })]).then(
      () => true,
      () => false,
    ),
  ])
  if (!isCopied)
    throw new Error('The browser does not let this page use the clipboard. Reveal the value, and select it.')
}

export function Mask() {
  return (
    <span class="mask" role="img" aria-label="hidden">
      ••••••••
    </span>
  )
}

/** Characters that do not show, or that turn the text around, are spelled out. */
export function Value({ children }: { children: string }) {
  const spelled = (character: string) => `\\u{${character.codePointAt(0)?.toString(16)}}`
  if (children === '') return <span class="muted">Empty</span>
  return <code class="value">{children.replace(/(?![\n\t])[\p{Cc}\p{Cf}]/gu, spelled)}</code>
}

/** A masked value, which is fetched when it is revealed or copied. `of` says whose it is, and tells it from others. */
export function Secret({ of, fetch }: { of: string; fetch: Fetch }) {
  const revealed = useRevealed()
  const { error, run } = useAction()
  const [isCopied, setCopied] = useState(false)
  const value = revealed.get(of)
  const copy = async () => {
    await copyValue(fetch)
    setCopied(true)
    setTimeout(setCopied, 2000, false)
  }
  const verb = value === undefined ? 'Reveal' : 'Hide'
  return (
    <div>
      <div class="secret">
        <span aria-live="polite">{value === undefined ? <Mask /> : <Value>{value}</Value>}</span>
        <button
          type="button"
          class="bare"
          title={verb}
          aria-label={`${verb} ${of}`}
          onClick={() => run(() => revealed.toggle(of, fetch))}
        >
          <Icon name={value === undefined ? 'reveal' : 'hide'} />
        </button>
        <button
          type="button"
          class="bare"
          title="Copy"
          aria-label={`${isCopied ? 'Copied' : 'Copy'} ${of}`}
          onClick={() => run(copy)}
        >
          <Icon name={isCopied ? 'done' : 'copy'} />
        </button>
      </div>
      <Failure>{error}</Failure>
    </div>
  )
}
