import { useState } from 'preact/hooks'
import type { Environment, Project, Version } from '#replies'
import { call, serverUrl, usePages } from '../api.js'
import { Action } from '../parts/forms.js'
import { Await, Empty, More } from '../parts/states.js'
import { Badge, Copyable, Name, Time, type Tone } from '../parts/text.js'
import { href } from '../route.js'

const CHANGE_TONES: Record<string, Tone> = { '+': 'good', '~': 'warn', '-': 'bad' }

const placeName = ({ name, layer }: Environment) => (layer ? `${name} (${layer})` : name)

function Entry({ version }: { version: Version }) {
  const { id, number, time, author, current, changes, restores } = version
  return (
    <li class={current ? 'current' : undefined}>
      <p class="line">
        <strong>Version {number}</strong>
        {current && <Badge tone="good">current</Badge>}
        {restores !== null && <Badge tone="warn">restores version {restores}</Badge>}
        {id && <code class="muted end">{id.slice(0, 12)}</code>}
      </p>
      <p class="muted">
        {author && (
          <>
            <Name>{author}</Name> ·{' '}
          </>
        )}
        <Time at={time} />
      </p>
      {changes.length > 0 && (
        <p class="line names">
          {changes.map((change) => (
            <Badge key={change} tone={CHANGE_TONES[change.charAt(0)]}>
              <Name>{change}</Name>
            </Badge>
          ))}
        </p>
      )}
    </li>
  )
}

function FirstValue({ project, environment: { name, layer } }: { project: Project; environment: Environment }) {
  // A vaultdotenv environment may be called anything, and what is offered for pasting must stay one word.
  const word = /^\w[\w.@+-]*$/.test(name) ? name : 'NAME'
  return (
    <Empty title="Nothing stored yet">
      <p class="muted">Store the first value from the {layer ? <Name>{layer}</Name> : "project's"} folder:</p>
      <Copyable>
        {project.kind === 'coffret' ? `coffret set API_KEY -e ${word}` : `vde push --env ${word} --url ${serverUrl}`}
      </Copyable>
    </Empty>
  )
}

function RevealToken({ project }: { project: Project }) {
  const [token, setToken] = useState<string>()
  const make = async () => setToken((await call<{ token: string }>(`projects/${project.id}/reveal-token`, {})).token)
  return (
    <details>
      <summary>Print a value with vde</summary>
      <p class="muted">
        <code>vde get NAME --raw</code> asks for a token, which works once, within a minute.
      </p>
      <Action label="Make a token" subject="to reveal a value" act={make} />
      <div role="status">{token && <Copyable what="option">{`--token ${token}`}</Copyable>}</div>
    </details>
  )
}

function Timeline({ project, environment }: { project: Project; environment: Environment }) {
  const versions = usePages<Version>(`projects/${project.id}/environments/${environment.id}/versions`)
  return (
    <section class="card" aria-label="Versions">
      <h2>
        <Name>{placeName(environment)}</Name>
      </h2>
      {environment.access.length > 0 && (
        <p class="line">
          <span class="muted">Access</span>
          {environment.access.map(({ name, role }) => (
            <Badge key={name}>
              <Name>{name}</Name> · {role}
            </Badge>
          ))}
        </p>
      )}
      <Await of={versions}>
        {(items) =>
          items.length === 0 ? (
            <FirstValue project={project} environment={environment} />
          ) : (
            <ol class="timeline">
              {items.map((version) => (
                <Entry key={`${version.number}${version.id}`} version={version} />
              ))}
            </ol>
          )
        }
      </Await>
      <More load={versions.more}>Show older versions</More>
      {project.kind === 'vaultdotenv' && environment.version > 0 && <RevealToken project={project} />}
    </section>
  )
}

export function Environments({ project, chosen }: { project: Project; chosen: string | null }) {
  const { environments } = project
  const lastChanged = environments.toSorted((a, b) => (b.updatedAt ?? 0) - (a.updatedAt ?? 0))[0]
  const shown = environments.find(({ id }) => id === chosen) ?? lastChanged
  if (!shown) {
    return (
      <Empty title="No environments">
        <Copyable>coffret env create development</Copyable>
      </Empty>
    )
  }
  return (
    <div class="split">
      <nav class="choices" aria-label="Environments">
        {environments.map((each) => (
          <a
            key={each.id}
            href={href(`projects/${project.id}/environments`, { environment: each.id })}
            aria-current={each === shown ? 'true' : undefined}
          >
            <span class="line">
              <Name>{placeName(each)}</Name>
              {each.personal && <Badge>personal</Badge>}
            </span>
            <small>
              {each.updatedAt ? (
                <>
                  Version {each.version} · <Time at={each.updatedAt} />
                </>
              ) : (
                'Empty'
              )}
            </small>
          </a>
        ))}
      </nav>
      <Timeline key={shown.id} project={project} environment={shown} />
    </div>
  )
}
