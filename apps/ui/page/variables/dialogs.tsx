// Each keeps the table that it was opened on: a change replaces what the user saw, and not what came meanwhile.
import { useState } from 'preact/hooks'
import { count } from '#dashboard/parts/text.js'
import { mayWrite, useApp } from '../app.js'
import type { Reply } from '../connection.js'
import { Dialog, Step } from '../parts/dialog.js'
import { Checks, Select, Text } from '../parts/fields.js'
import { Icon } from '../parts/icon.js'
import { Kind, Note, Some, VariableName } from '../parts/layout.js'
import { BLANK, changeOf, ValueFields } from './editor.js'
import { addressIn, ownTag, type Row, type Table } from './table.js'

interface Props {
  table: Table
  close(): void
}

export const writableIn = ({ columns }: Table) =>
  columns.filter((each) => mayWrite(each) && !each.unread).map(({ id, label }) => [id, label] as const)

function checkName(name: string): void {
  if (/^$|[=\s]/.test(name)) throw new Error('A name cannot be empty, or have "=" or spaces.')
}

export function AddVariable({ close, ...props }: Props) {
  const { draft, labelOf } = useApp()
  const [table] = useState(props.table)
  const options = writableIn(table)
  const [typed, setName] = useState('')
  const [entry, setEntry] = useState(BLANK)
  const [chosen, setChosen] = useState(options.slice(0, 1).map(([id]) => id))
  const name = typed.trim()
  const addresses = chosen.map((id) => addressIn(table, id)(name))
  const taken = addresses.filter(({ seen }) => seen).map(({ environment }) => labelOf(environment))
  const send = () => {
    checkName(name)
    draft.put(addresses.map((address) => ({ ...address, ...changeOf(entry) })))
    close()
  }
  return (
    <Dialog title="Add a variable" close={close}>
      <Step submit="Add to changes" send={name && chosen[0] ? send : undefined} cancel={close}>
        <Text label="Name" value={typed} set={setName} first />
        <ValueFields entry={entry} set={setEntry} />
        <Checks label="Environments" options={options} chosen={chosen} set={setChosen} />
        {chosen.length > 1 && (
          <p class="muted">{entry.how === 'set' ? 'They all get the same value.' : 'Each gets a value of its own.'}</p>
        )}
        {taken[0] && <Note>{`This replaces the value that it has in ${taken.join(', ')}.`}</Note>}
      </Step>
    </Dialog>
  )
}

export function PasteFile({ close, ...props }: Props) {
  const { draft, call } = useApp()
  const [table] = useState(props.table)
  const options = writableIn(table)
  const [environment, setEnvironment] = useState(options[0]?.[0] ?? '')
  const [text, setText] = useState('')
  const [parsed, setParsed] = useState<Reply<'parse'>>()
  const addressOf = addressIn(table, environment)
  const read = async () => {
    const result = await call('parse', { text })
    if (result.variables.length === 0)
      throw new Error(['No variable was found in that text.', ...result.notes].join('\n'))
    setParsed(result)
  }
  const add = (variables: Reply<'parse'>['variables']) => {
    draft.put(
      variables.map(({ name, value, template, above, inline }) => ({
        ...addressOf(name),
        do: 'set',
        value,
        template,
        above,
        inline,
      })),
    )
    close()
  }
  const target = <Select label="Into" value={environment} set={setEnvironment} options={options} />
  return (
    <Dialog title="Paste a .env file" look="wide" close={close}>
      {parsed ? (
        <Step
          submit={`Add ${count(parsed.variables.length, 'variable')} to changes`}
          send={() => add(parsed.variables)}
          cancel={() => setParsed(undefined)}
        >
          {target}
          {parsed.notes[0] && <Note>{parsed.notes.join('\n')}</Note>}
          <ul class="rows compact" aria-label="Pasted variables">
            <Some of={parsed.variables}>
              {({ name }) => (
                <li key={name}>
                  <VariableName name={name} />
                  <span class="end">
                    {addressOf(name).seen ? <span class="badge warn">already set</span> : <Kind kind="added" />}
                  </span>
                </li>
              )}
            </Some>
          </ul>
        </Step>
      ) : (
        <Step submit="Continue" send={text.trim() ? read : undefined} cancel={close}>
          {target}
          <Text
            label="Text"
            rows={12}
            value={text}
            set={setText}
            first
            hint="A .env file, or JSON. Variables that it does not name stay as they are."
          />
        </Step>
      )}
    </Dialog>
  )
}

/** A variable as a whole: its name, and its place in every environment. */
export function WholeVariable({ close, ...props }: Props & { row: Row }) {
  const { draft, project } = useApp()
  const [{ table, row }] = useState(props)
  const { name } = row
  const earlier = draft.renames.find(({ from }) => from === name)
  const [typed, setName] = useState(earlier?.to ?? name)
  const [scope, setScope] = useState(earlier?.environment ?? '')
  const holders = writableIn(table).filter(([id]) =>
    ownTag(row.cells[table.columns.findIndex((each) => each.id === id)] ?? {}),
  )
  const others = draft.renames.filter((each) => each !== earlier)
  const rename = () => {
    const to = typed.trim()
    checkName(to)
    if (others.some((each) => each.to === to)) {
      throw new Error('Another of your unsaved changes uses that name. Save or undo it first.')
    }
    draft.setRenames(
      to === name ? others : [...others, { from: name, to, environment: scope || undefined, folder: project.folder }],
    )
    close()
  }
  const remove = () => {
    draft.drop((each) => each.name === name && table.columns.some(({ id }) => id === each.environment))
    draft.put(holders.map(([id]) => ({ ...addressIn(table, id)(name), do: 'delete' })))
    draft.setRenames(others)
    close()
  }
  const isStored = row.cells.some(({ tag }) => tag)
  return (
    <Dialog look="drawer" title={<VariableName name={name} />} close={close}>
      <div class="stack">
        {row.description && <p class="muted">{row.description}</p>}
        {isStored ? (
          <Step submit="Rename" send={rename} cancel={close}>
            <Text
              label="New name"
              value={typed}
              set={setName}
              first
              hint="Templates that use it, and its entry in the schema, are updated too."
            />
            <Select label="In" value={scope} set={setScope} options={[['', 'Every environment'], ...holders]} />
          </Step>
        ) : (
          <p class="muted">It is not saved in any environment.</p>
        )}
        {(holders[0] || draft.changes.some((each) => each.name === name)) && (
          <div class="line parted">
            <button type="button" class="danger" onClick={remove}>
              <Icon name="delete" /> {holders[0] ? `Delete from ${count(holders.length, 'environment')}` : 'Discard it'}
            </button>
          </div>
        )}
      </div>
    </Dialog>
  )
}

export function NewEnvironment({ close }: Pick<Props, 'close'>) {
  const { project, call, tell, refresh } = useApp()
  const [name, setName] = useState('')
  const send = async () => {
    tell(`Created ${await call('create', { name: name.trim() })}, which you own.`)
    await refresh()
    close()
  }
  const hint = project.folder
    ? `Give an environment's name to add to it for ${project.folder} alone. The layer starts with the same people.`
    : 'Only you can read it, until you grant it under People.'
  return (
    <Dialog title={project.folder ? 'New layer' : 'New environment'} close={close}>
      <Step submit="Create" send={name.trim() ? send : undefined} cancel={close}>
        <Text label="Name" value={name} set={setName} hint={hint} first />
      </Step>
    </Dialog>
  )
}
