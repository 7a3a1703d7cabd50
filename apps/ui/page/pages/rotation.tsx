import { useRef, useState } from 'preact/hooks'
import { Await, Empty } from '#dashboard/parts/states.js'
import { Badge, Name } from '#dashboard/parts/text.js'
import { mayWrite, useAnswer, useApp } from '../app.js'
import type { Reply } from '../connection.js'
import { Dialog } from '../parts/dialog.js'
import { Icon } from '../parts/icon.js'
import { Heading, Note, Some, VariableName } from '../parts/layout.js'
import { Editor } from '../variables/editor.js'

type Item = Reply<'rotation'>['items'][number]

const keyOf = ({ environment, section, name }: Item) => JSON.stringify([environment, section, name])

function Checklist({ items, unread }: Reply<'rotation'>) {
  const { project, draft, labelOf } = useApp()
  const [opened, setOpened] = useState<Item>()
  // Only a new value takes an item off the vault's list. It then stays here, ticked.
  const ever = useRef(new Map<string, Item>()).current
  for (const item of items) ever.set(keyOf(item), item)
  const all = [...ever.values()].filter(({ environment }) => !unread.includes(environment))
  const left = new Set(items.map(keyOf))
  const close = () => setOpened(undefined)
  const row = (item: Item) => {
    const { environment, name, section, tag, knownTo } = item
    const isDone = !left.has(keyOf(item))
    const isWritable = mayWrite(project.places.find(({ id }) => id === environment))
    return (
      <li key={keyOf(item)}>
        <span class={isDone ? 'tick done' : 'tick'} role="img" aria-label={isDone ? 'Done' : 'To do'}>
          {isDone && <Icon name="done" />}
        </span>
        <div class="what">
          <p class="line">
            <VariableName name={name} section={section} />
            <Badge>
              <Name>{labelOf(environment)}</Name>
            </Badge>
            {!tag && <Badge>file</Badge>}
            {tag && !isDone && draft.get(item) && <Badge tone="good">unsaved change</Badge>}
          </p>
          <small>{isDone ? 'No longer known to a former reader' : `Known to ${knownTo.join(', ')}`}</small>
        </div>
        {!isDone && !tag && (
          <small>
            Replace it, then run <code>coffret files push</code>
          </small>
        )}
        {!isDone && tag && isWritable && (
          <button type="button" onClick={() => setOpened(item)}>
            Change
            <span class="unseen">
              {' '}
              {name} in {labelOf(environment)}
            </span>
          </button>
        )}
      </li>
    )
  }
  return (
    <>
      {unread[0] && <Note>{`You cannot read ${unread.map(labelOf).join(', ')}. Ask a reader to check there.`}</Note>}
      {all.length === 0 ? (
        <Empty title="Nothing to rotate">
          <p class="muted">Nobody who lost access knows a value that you can read.</p>
        </Empty>
      ) : (
        <>
          <label class="line progress">
            <progress max={all.length} value={all.length - left.size} />
            {all.length - left.size} of {all.length} changed
          </label>
          <ul class="rows" aria-label="To rotate">
            <Some of={all}>{row}</Some>
          </ul>
        </>
      )}
      {opened && (
        <Dialog title={<Name>{`${opened.name} in ${labelOf(opened.environment)}`}</Name>} close={close}>
          <Editor
            environment={opened.environment}
            name={opened.name}
            section={opened.section}
            seen={opened.tag ?? ''}
            how="set"
            isFresh
            cancel={close}
            close={close}
          />
        </Dialog>
      )}
    </>
  )
}

export function Rotation() {
  const rotation = useAnswer('rotation', {})
  return (
    <>
      <Heading
        title="Rotation"
        about="Encryption cannot make anyone forget. Change each of these at its source, then save the new value here."
      />
      <Await of={rotation}>{(data) => <Checklist {...data} />}</Await>
    </>
  )
}
