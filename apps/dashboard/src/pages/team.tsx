import { useState } from 'preact/hooks'
import type { Account, Team } from '#replies'
import { call, serverUrl, useData } from '../api.js'
import { Action, Field, Form } from '../parts/forms.js'
import { Await } from '../parts/states.js'
import { Badge, Copyable, Name, Time, Title } from '../parts/text.js'

interface Link {
  email: string
  token: string
  expiresAt: number
}

export function TeamPage({ me }: { me: Account }) {
  const team = useData<Team>('team')
  const [link, setLink] = useState<Link>()
  const change = (path: string, body = {}) => call(`team/${path}`, body).then(team.reload)
  const makeLink = async (path: string, body = {}) => {
    setLink(await call<Link>(`team/${path}`, body))
    await team.reload()
  }
  return (
    <>
      <header class="heading">
        <Title>Team</Title>
        <p class="muted">An account can create projects and see those linked to it. It holds no keys.</p>
      </header>
      <section class="card inline">
        <Form submit="Invite" send={(fields) => makeLink('invitations', fields)}>
          <Field label="Email to invite" name="email" type="email" autocomplete="off" />
        </Form>
        <div role="status">
          {link && (
            <div class="next">
              <p>
                Send this link to <Name>{link.email}</Name>. It is shown only now, works once, and expires{' '}
                <Time at={link.expiresAt} />.
              </p>
              <Copyable what="link">{`${serverUrl}/#/invitation/${link.token}`}</Copyable>
            </div>
          )}
        </div>
      </section>
      <Await of={team}>
        {({ accounts, invitations }) => (
          <ul class="rows" aria-label="Accounts">
            {accounts.map(({ id, email, admin, createdAt }) => (
              <li key={id}>
                <div class="what">
                  <p class="line">
                    <strong>
                      <Name>{email}</Name>
                    </strong>
                    {admin && <Badge>admin</Badge>}
                    {id === me.id && <Badge tone="good">you</Badge>}
                  </p>
                  <small>
                    Joined <Time at={createdAt} />
                  </small>
                </div>
                {id !== me.id && (
                  <div class="buttons">
                    <Action
                      label={admin ? 'Drop admin' : 'Make admin'}
                      subject={email}
                      act={() => change(`accounts/${id}/admin`, { admin: !admin })}
                    />
                    <Action label="Reset password" subject={email} act={() => makeLink(`accounts/${id}/reset`)} />
                    <Action label="Remove" subject={email} look="danger" act={() => change(`accounts/${id}/remove`)}>
                      <p>
                        The account is signed out everywhere and loses its links to projects. Their keys stay members
                        until an admin runs <code>coffret auth purge</code>.
                      </p>
                    </Action>
                  </div>
                )}
              </li>
            ))}
            {invitations.map(({ id, email, expiresAt }) => (
              <li key={id}>
                <div class="what">
                  <p class="line">
                    <Name>{email}</Name>
                    <Badge tone="warn">link not used yet</Badge>
                  </p>
                  <small>
                    Expires <Time at={expiresAt} />
                  </small>
                </div>
                <div class="buttons">
                  <Action label="Withdraw" subject={email} act={() => change(`invitations/${id}/withdraw`)} />
                </div>
              </li>
            ))}
          </ul>
        )}
      </Await>
    </>
  )
}
