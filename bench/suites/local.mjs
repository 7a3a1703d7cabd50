import { writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { root } from '../../scripts/lib/workspace.mjs'
import { coffret, project } from '../projects.mjs'

const APP = `require(${JSON.stringify(join(root, 'packages/env/dist/index.cjs'))}).config()\n`

function everyday(scratch, count, targets = {}) {
  const [read, written] = ['read', 'written'].map((name) => project(join(scratch, `${name}-${count}`), { count }))
  writeFileSync(join(read.cwd, 'app.cjs'), APP)
  const command = (name, ...args) => ({
    name: `\`${name}\``,
    target: targets.command,
    ...read,
    argv: coffret(name, ...args),
  })
  return [
    { ...command('run', '--', 'true'), target: targets.run },
    { name: 'a script that calls `config()`', target: targets.config, ...read, argv: [process.execPath, 'app.cjs'] },
    command('get', 'SETTING_7'),
    { ...command('set'), ...written, argv: (round) => coffret('set', 'COUNTER', String(round)) },
    command('list'),
    command('export'),
    command('status', '--json'),
  ].map((each) => ({ ...each, name: `${each.name}, ${count} variables` }))
}

/** 40 values in a base, and 10 templates of them on top. */
function withTemplates(scratch) {
  const made = project(join(scratch, 'templates'), { count: 40 })
  made.call('env', 'create', 'preview', '--extends', 'development')
  for (let index = 0; index < 10; index++) {
    const template = `postgres://\${SETTING_${index}}@\${SETTING_${index + 10}:-localhost}/app`
    made.call('set', `URL_${index}`, '--template', template, '-e', 'preview')
  }
  return [
    { name: '`run`, 50 plain variables', ...project(join(scratch, 'plain')), argv: coffret('run', '--', 'true') },
    {
      name: '`run`, 50 variables of which 10 are templates, on a base',
      within: 0.15,
      ...made,
      argv: coffret('run', '-e', 'preview', '--', 'true'),
    },
  ]
}

export default function local(scratch) {
  const withSchema = (count, target) => ({
    name: `\`run\`, ${count} variables and a schema`,
    target,
    ...project(join(scratch, `schema-${count}`), { count, hasSchema: true }),
    argv: coffret('run', '--', 'true'),
  })
  return {
    cases: [
      ...everyday(scratch, 50, { run: 1.7, config: 1.8, command: 3.3 }),
      ...withTemplates(scratch),
      withSchema(500, 1.9),
      ...everyday(scratch, 500),
      withSchema(5000),
    ],
  }
}
