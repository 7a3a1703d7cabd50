import { execFileSync } from 'node:child_process'
import { existsSync, mkdirSync, readdirSync, readFileSync, realpathSync, symlinkSync } from 'node:fs'
import { dirname, join } from 'node:path'
import { repository, scratch } from '../support'

/** Packs every package, and gives a function that installs one in a folder that knows nothing of this checkout. */
export function pack() {
  const release = scratch()
  execFileSync(process.execPath, [join(repository, 'scripts/pack.mjs'), release, '--no-build'], { stdio: 'pipe' })

  return function install({ cwd }, name) {
    const tarball = readdirSync(release).find((file) => new RegExp(`^coffret-${name}-\\d`).test(file))
    const folder = join(cwd, 'node_modules/@coffret', name)
    mkdirSync(folder, { recursive: true })
    execFileSync('tar', ['-xzf', join(release, tarball), '-C', folder, '--strip-components=1'])
    // What it declares, and nothing else, comes from this checkout's install, as tests reach no registry.
    const { dependencies = {} } = JSON.parse(readFileSync(join(folder, 'package.json'), 'utf8'))
    const stores = [`packages/${name}`, `apps/${name}`, '.', 'node_modules/.pnpm']
    for (const each of Object.keys(dependencies).filter((other) => !other.startsWith('@coffret/'))) {
      const found = stores.map((store) => join(repository, store, 'node_modules', each)).find(existsSync)
      link(found, join(cwd, 'node_modules', each))
    }
    return folder
  }
}

export function link(target, path) {
  mkdirSync(dirname(path), { recursive: true })
  if (!existsSync(path)) symlinkSync(realpathSync(target), path, 'junction')
}
