import { useState } from 'preact/hooks'
import type { Account, SignIn } from '#replies'
import { call, useData } from '../api.js'
import { Action, Field, Form, NewPassword } from '../parts/forms.js'
import { Await } from '../parts/states.js'
import { Badge, Name, Time, Title } from '../parts/text.js'

export function AccountPage({ account }: { account: Account }) {
  const signIns = useData<SignIn[]>('sessions')
  const [changed, setChanged] = useState(false)
  const changePassword = async (fields: object) => {
    setChanged(false)
    await call('password', fields)
    setChanged(true)
    await signIns.reload()
  }
  return (
    <>
      <header class="heading">
        <Title>Account</Title>
        <p class="muted">
          <Name>{account.email}</Name>
        </p>
      </header>
      <h2>Where you are signed in</h2>
      <Await of={signIns}>
        {(items) => (
          <ul class="rows" aria-label="Sessions">
            {items.map(({ id, kind, address, createdAt, current }) => (
              <li key={id}>
                <div class="what">
                  <p class="line">
                    <strong>{kind === 'cli' ? 'Terminal' : 'Browser'}</strong>
                    {current && <Badge tone="good">this one</Badge>}
                  </p>
                  <small>
                    From {address}, <Time at={createdAt} />
                  </small>
                </div>
                {!current && (
                  <div class="buttons">
                    <Action
                      label="End"
                      subject={`the session from ${address}`}
                      act={() => call(`sessions/${id}/end`, {}).then(signIns.reload)}
                    />
                  </div>
                )}
              </li>
            ))}
          </ul>
        )}
      </Await>
      <h2>Password</h2>
      <section class="card half">
        <Form submit="Change password" send={changePassword}>
          <Field label="Current password" name="current" type="password" autocomplete="current-password" />
          <NewPassword label="New password" />
        </Form>
        <div role="status">{changed && <p class="next">Changed. Every other session has ended.</p>}</div>
      </section>
    </>
  )
}
