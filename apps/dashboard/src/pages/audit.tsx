import { useId } from 'preact/hooks'
import type { AuditChoices, AuditEvent, Project } from '#replies'
import { useData, usePages } from '../api.js'
import { Await, Empty, More } from '../parts/states.js'
import { Badge, Name, Time, type Tone } from '../parts/text.js'
import { href } from '../route.js'

const FILTERS = ['action', 'actor', 'environment', 'from', 'to'] as const
type Filters = Record<(typeof FILTERS)[number], string>

const TONES: Record<string, Tone> = {
  write: 'good',
  approve: 'good',
  rollback: 'warn',
  register: 'warn',
  block: 'bad',
  revoke: 'bad',
  denied: 'bad',
}

/** The days are the viewer's own, and both are included. */
function asQuery({ from, to, ...others }: Filters): Record<string, string> {
  const since = new Date(`${from}T00:00:00`).getTime()
  const until = new Date(`${to}T23:59:59.999`).getTime()
  return Object.fromEntries(
    Object.entries({ ...others, since, until }).flatMap(([name, value]) => (value ? [[name, String(value)]] : [])),
  )
}

function Filter(props: { label: string; value: string; options?: string[]; set(value: string): void }) {
  const { label, value, options, set } = props
  const id = useId()
  return (
    <div class="field">
      <label for={id}>{label}</label>
      {options ? (
        <select id={id} value={value} onChange={(event) => set(event.currentTarget.value)}>
          <option value="">All</option>
          {[...new Set([...options, value])].filter(Boolean).map((option) => (
            <option key={option} value={option}>
              {option}
            </option>
          ))}
        </select>
      ) : (
        <input id={id} type="date" value={value} onChange={(event) => set(event.currentTarget.value)} />
      )}
    </div>
  )
}

function Events({ events }: { events: AuditEvent[] }) {
  return (
    <table>
      <thead>
        <tr>
          {['When', 'Who', 'Action', 'What', 'From'].map((title) => (
            <th key={title} scope="col">
              {title}
            </th>
          ))}
        </tr>
      </thead>
      <tbody>
        {events.map(({ id, time, actor, action, environment, detail, address }) => (
          <tr key={id}>
            <td class="muted">
              <Time at={time} exact />
            </td>
            <td>
              <Name>{actor}</Name>
            </td>
            <td>
              <Badge tone={TONES[action]}>{action}</Badge>
            </td>
            <td>
              {environment && <Name>{environment}</Name>}{' '}
              {detail && (
                <span class="muted">
                  <Name>{detail}</Name>
                </span>
              )}
            </td>
            <td>
              <code class="muted">{address}</code>
            </td>
          </tr>
        ))}
      </tbody>
    </table>
  )
}

export function AuditLog({ project, query }: { project: Project; query: URLSearchParams }) {
  const path = `projects/${project.id}/audit`
  const filters = Object.fromEntries(FILTERS.map((name) => [name, query.get(name) ?? ''])) as Filters
  const choices = useData<AuditChoices>(`${path}/choices`).data
  const events = usePages<AuditEvent>(path, asQuery(filters))
  const bind = (name: keyof Filters) => ({
    value: filters[name],
    set: (value: string) => location.replace(href(path, { ...filters, [name]: value })),
  })
  return (
    <>
      {!project.admin && <p class="muted">You are not an admin of this project, so only your own entries show.</p>}
      <search class="filters" aria-label="Filters">
        <Filter label="Action" options={choices?.actions ?? []} {...bind('action')} />
        <Filter label="Who" options={choices?.actors ?? []} {...bind('actor')} />
        <Filter label="Environment" options={choices?.environments ?? []} {...bind('environment')} />
        <Filter label="From" {...bind('from')} />
        <Filter label="To" {...bind('to')} />
      </search>
      <Await of={events}>
        {(items) =>
          items.length > 0 ? (
            <Events events={items} />
          ) : Object.values(filters).some(Boolean) ? (
            <Empty title="No events match these filters">
              <a href={href(path)}>Clear the filters</a>
            </Empty>
          ) : (
            <Empty title="Nothing has happened yet">
              <p class="muted">Reads, writes, rollbacks and changes to devices will be listed here.</p>
            </Empty>
          )
        }
      </Await>
      <More load={events.more}>Show older events</More>
    </>
  )
}
