export const AGENT_SKILL = `---
name: coffret
description: Work in a project whose environment variables are kept in Coffret (it has coffret.json). Use when running the app, its tests or scripts, or when a variable is missing or must be added.
---

# Coffret

This project's environment variables are encrypted. You do not need their values to work here.

## Run commands through \`coffret run\`

    coffret run -- npm test
    coffret run -e staging -- node scripts/seed.js
    coffret run --redact -- npm start     # hides secret values in the output

Use the development environment unless you are asked for another.

## Learn what exists from the schema

- \`coffret schema show\`, or \`coffret.schema.json\`, gives each variable's name, type and purpose.
- \`coffret list --all\` says which environments have each variable.
- \`coffret validate\` says which are missing or wrong, and shows no value.
- When code needs a new variable, declare it: \`coffret schema add NAME --type int --desc "What it is for"\`.
  Add \`--sensitive\` for a secret.
- Set a value that is no secret with \`coffret set NAME VALUE\`. For a secret, ask the user to run
  \`coffret set NAME\` in their own terminal, and never to paste it to you.
- For a secret that only has to be random, \`coffret set NAME --generate\` makes one without showing it.

## Never print a value

- Do not run \`coffret get\`, \`export\`, \`inject\` or \`pull\`, or anything with \`--reveal\`.
- Do not run \`env\`, \`printenv\` or \`echo $NAME\` under \`coffret run\`, and do not log \`process.env\`.
- Do not put a value in a file, a commit, a test, a command's arguments or a reply. Do not create a \`.env\` file.
- Do not read private keys, \`COFFRET_KEY\` or \`COFFRET_PASSPHRASE\`, and do not edit \`.coffret/\` by hand.

Exit code 3 means no access, and 4 a failed integrity check. Stop and tell the user. Change members, grants and trust
only when they ask you to.
`
