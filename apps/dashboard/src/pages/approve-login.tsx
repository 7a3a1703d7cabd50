import { useState } from 'preact/hooks'
import type { Account, LoginRequest } from '#replies'
import { call, useData } from '../api.js'
import { Action, Field, Form } from '../parts/forms.js'
import { Await } from '../parts/states.js'
import { Name, Time, Title } from '../parts/text.js'
import { href } from '../route.js'

function Question({ account, code, answered }: { account: Account; code: string; answered(yes: boolean): void }) {
  const path = `logins/${encodeURIComponent(code)}`
  const answer = (approve: boolean) => () => call(path, { approve }).then(() => answered(approve))
  return (
    <Await of={useData<LoginRequest>(path)}>
      {({ client, address, createdAt }) => (
        <section class="card narrow">
          <Title>Approve this login?</Title>
          <p>Go on only if you started it yourself, and your terminal shows this code:</p>
          <p class="code">{code}</p>
          <dl>
            <dt>Program</dt>
            <dd>{client}</dd>
            <dt>From</dt>
            <dd>{address}</dd>
            <dt>Asked</dt>
            <dd>
              <Time at={createdAt} />
            </dd>
            <dt>Account</dt>
            <dd>
              <Name>{account.email}</Name>
            </dd>
          </dl>
          <p class="muted">For 30 days, that terminal can list, create and link projects as you.</p>
          <div class="buttons">
            <Action label="Deny" subject="login" act={answer(false)} />
            <Action label="Approve" subject="login" look="primary" act={answer(true)} />
          </div>
        </section>
      )}
    </Await>
  )
}

export function ApproveLogin({ account, code }: { account: Account; code: string | null }) {
  const [approved, setApproved] = useState<boolean>()
  if (code && approved === undefined) return <Question account={account} code={code} answered={setApproved} />
  if (code) {
    return (
      <section class="card narrow">
        <Title>{approved ? 'Login approved' : 'Login denied'}</Title>
        <p>{approved ? 'Go back to your terminal. You can close this tab.' : 'That terminal was given nothing.'}</p>
        <a href="#/">Go to your projects</a>
      </section>
    )
  }
  return (
    <section class="card narrow">
      <Title>Log in a terminal</Title>
      <Form submit="Continue" send={async ({ code = '' }) => location.assign(href('cli-auth', { code: code.trim() }))}>
        <Field label="The code that it shows" name="code" autocomplete="off" />
      </Form>
    </section>
  )
}
