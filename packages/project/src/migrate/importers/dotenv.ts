import { CoffretError } from '@coffret/base'
import { carryEnvFiles } from '../env-files/carry.js'
import { detect, LOADER_FLAG } from '../env-files/detect.js'
import { findEnvFiles } from '../env-files/find.js'
import { openFile, sealerOf, textOf } from '../env-files/open.js'
import type { Importer } from '../importer.js'

export const dotenv: Importer = {
  flags: { loader: LOADER_FLAG },
  migrate: (context, request) =>
    carryEnvFiles(context, request, {
      tool: 'dotenv',
      hint: 'Run this in the folder that has .env. `coffret import FILE` takes a file of another name, and `coffret init` starts afresh.',
      find: () => findEnvFiles(context),
      detect: (folder) => detect(context.cwd, folder, request.flags.loader),
      open(file, { loader }, warn) {
        const text = textOf(context, file.path, warn)
        const sealer = sealerOf(text)
        if (!sealer) return openFile(file, text, loader, { warn })
        throw new CoffretError(
          'invalid',
          `${file.path} is encrypted by ${sealer}`,
          `Run \`coffret migrate ${sealer}\`.`,
        )
      },
    }),
}
