import type { Project } from '#replies'
import { useData } from '../api.js'
import { Await } from '../parts/states.js'
import { Badge, Title } from '../parts/text.js'
import { href } from '../route.js'
import { AuditLog } from './audit.js'
import { Devices } from './devices.js'
import { Environments } from './environments.js'

const TABS = { environments: 'Environments', devices: 'Devices', audit: 'Audit log' }

export function ProjectPage({ id, tab, query }: { id: string; tab: string | undefined; query: URLSearchParams }) {
  const loaded = useData<Project>(`projects/${id}`)
  const shown = tab === 'devices' || tab === 'audit' ? tab : 'environments'
  return (
    <Await of={loaded}>
      {(project) => (
        <>
          <header class="heading">
            <Title>{project.name}</Title>
            <p class="muted">
              {project.kind === 'coffret' ? 'Project ' : 'vaultdotenv project '}
              <code title={id}>{project.kind === 'coffret' ? id.slice(0, 12) : id}</code>
            </p>
          </header>
          <nav class="tabs" aria-label="Project">
            {Object.entries(TABS).map(([name, label]) => (
              <a key={name} href={href(`projects/${id}/${name}`)} aria-current={name === shown ? 'page' : undefined}>
                {label}
                {name === 'devices' && project.pending > 0 && (
                  <Badge tone="warn">
                    {project.pending}
                    <span class="unseen"> waiting</span>
                  </Badge>
                )}
              </a>
            ))}
          </nav>
          {shown === 'environments' && <Environments project={project} chosen={query.get('environment')} />}
          {shown === 'devices' && <Devices project={project} changed={loaded.reload} />}
          {shown === 'audit' && <AuditLog project={project} query={query} />}
        </>
      )}
    </Await>
  )
}
