import * as v from 'valibot'
import type { Request, Services } from '../module.js'
import { Refusal } from '../refusal.js'
import type { Caller } from './caller.js'
import type { Gate } from './gate.js'

/** A request that has passed the gate, with the body that was signed. */
export interface Call {
  c: Request
  services: Services
  gate: Gate
  caller: Caller
  body: Buffer
}

/** The fields of a JSON body, or objects in frames. */
export type Content = v.ObjectEntries | 'frames'

/** Checks a field as it is taken, so that an operation decides what it refuses first. */
type Take<Fields> = <Field extends keyof Fields & string>(
  field: Field,
) => Fields[Field] extends v.GenericSchema ? v.InferOutput<Fields[Field]> : never

type Reply<Fields> = Fields extends v.ObjectEntries ? v.InferOutput<v.ObjectSchema<Fields, undefined>> : Uint8Array

export interface Operation {
  summary: string
  request: Content
  reply: Content
  run(call: Call): Promise<object>
}

export const malformed = (what: string): Refusal =>
  new Refusal(400, 'invalid', `the request needs ${what}`, 'GET /openapi.json describes the protocol.')

function fieldsIn(body: Buffer, schemas: v.ObjectEntries) {
  let fields: Record<string, unknown>
  try {
    fields = Object(JSON.parse(body.toString()))
  } catch {
    throw malformed('a JSON body')
  }
  return (field: string) => {
    const { issues, output } = v.safeParse(schemas[field] as v.GenericSchema, fields[field], { abortEarly: true })
    if (issues) throw malformed(issues[0].message.replace('FIELD', `"${field}"`))
    return output
  }
}

/** The same schemas check the request, type the reply and describe both. */
export const operation = <In extends Content, Out extends Content>(
  described: { summary: string; request: In; reply: Out },
  run: (call: Call, take: Take<In>) => Promise<Reply<Out>>,
): Operation => {
  const request: Content = described.request
  return { ...described, run: (call) => run(call, (request !== 'frames' && fieldsIn(call.body, request)) as Take<In>) }
}
