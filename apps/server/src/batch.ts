// Requests that arrive together share their database work. A Worker must do without: its requests cannot wait on one
// another's promises.

/** Makes one call of all the items that arrive in one turn of the event loop, or while the last call is running. */
export function inGroups<Item>(run: (items: Item[]) => Promise<void>): (item: Item) => Promise<void> {
  let previous: Promise<unknown> = Promise.resolve()
  let open: { items: Item[]; done: Promise<void> } | undefined
  return (item) => {
    if (!open) {
      const items: Item[] = []
      const done = previous
        .then(() => new Promise(setImmediate))
        .then(() => {
          open = undefined
          return run(items)
        })
      open = { items, done }
      previous = done.catch(() => {})
    }
    open.items.push(item)
    return open.done
  }
}

/** Runs one piece of work at a time, and lets the event loop turn before each. */
export function inTurns(): <T>(work: () => Promise<T>) => Promise<T> {
  let previous: Promise<unknown> = Promise.resolve()
  return (work) => {
    const result = previous.then(() => new Promise(setImmediate)).then(work)
    previous = result.catch(() => {})
    return result
  }
}

export type Share = <T>(name: string, read: () => Promise<T>) => Promise<T>

/** Runs equal reads once. Nobody joins one that has begun, so no answer is older than its question. */
export function sharedReads(): Share {
  const waiting = new Map<string, Promise<unknown>>()
  return <T>(name: string, read: () => Promise<T>) => {
    const result =
      waiting.get(name) ??
      new Promise((resolve) => process.nextTick(resolve)).then(() => {
        waiting.delete(name)
        return read()
      })
    waiting.set(name, result)
    return result as Promise<T>
  }
}
