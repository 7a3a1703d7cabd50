import type { Project } from '#replies'
import { serverUrl, useData } from '../api.js'
import { Await, Empty } from '../parts/states.js'
import { Badge, Copyable, count, Name, Time, Title } from '../parts/text.js'
import { href } from '../route.js'

function ProjectCard({ project: { id, kind, name, environments, devices, pending } }: { project: Project }) {
  const changed = Math.max(0, ...environments.map(({ updatedAt }) => updatedAt ?? 0))
  return (
    <a class="card project" href={href(`projects/${id}${pending > 0 ? '/devices' : ''}`)}>
      <h2 class="line">
        <Name>{name}</Name>
        {kind === 'vaultdotenv' && <Badge>vaultdotenv</Badge>}
      </h2>
      <code class="muted">{kind === 'coffret' ? id.slice(0, 12) : id}</code>
      <p>
        {count(environments.length, 'environment')} · {count(devices, 'device')}
      </p>
      <p class="line">
        <span class="muted">
          {changed ? (
            <>
              Changed <Time at={changed} />
            </>
          ) : (
            'Nothing stored yet'
          )}
        </span>
        {pending > 0 && <Badge tone="warn">{pending} waiting</Badge>}
      </p>
    </a>
  )
}

function HowToAdd() {
  return (
    <ol class="steps">
      <li>
        Log in from your terminal:
        <Copyable>{`coffret login --url ${serverUrl}`}</Copyable>
      </li>
      <li>
        Start a project in its folder:
        <Copyable>{`coffret init --backend ${serverUrl}`}</Copyable>
      </li>
      <li>
        Or attach one that is already on this server, as one of its members:
        <Copyable>coffret link</Copyable>
      </li>
    </ol>
  )
}

export function Projects() {
  return (
    <>
      <header class="heading">
        <Title>Projects</Title>
        <p class="muted">Values are encrypted on your machines. Neither this server nor this page can read one.</p>
      </header>
      <Await of={useData<Project[]>('projects')}>
        {(projects) =>
          projects.length === 0 ? (
            <Empty title="No projects yet">
              <HowToAdd />
            </Empty>
          ) : (
            <>
              <div class="grid">
                {projects.map((project) => (
                  <ProjectCard key={project.id} project={project} />
                ))}
              </div>
              <details>
                <summary>Add a project</summary>
                <HowToAdd />
              </details>
            </>
          )
        }
      </Await>
    </>
  )
}
