import { createHash } from 'node:crypto'
import { existsSync, readdirSync, rmSync, statSync } from 'node:fs'
import { delimiter, join, resolve } from 'node:path'
import { fileURLToPath } from 'node:url'
import { CoffretError, fileError, parseJson, readIfPresent, writeAtomically } from '@coffret/base'
import { makeFolders } from '@coffret/base/internal'
import { pluginFolder } from '@coffret/project/machine'
import { withoutKeys } from '@coffret/project/variables'
import type { Config } from '@oclif/core'
import { standalone } from '../process/self.js'
import { say } from '../ui/output.js'
import { credentialsIn, PluginGuard } from './guard.js'
import { type Installed, importOutside, installedPlugins, loadPlugin, readManifest } from './installed.js'

type Action = 'install' | 'link' | 'uninstall'

const NOT_A_PLUGIN = 'Its package.json needs an "oclif" field, which may be {}. docs/reference/plugins.md shows one.'

function ownFolder(): string {
  const folder = pluginFolder(process.env)
  if (!folder) throw new CoffretError('failure', 'there is no home folder to keep plugins in', 'Set COFFRET_HOME.')
  try {
    makeFolders(join(folder, 'tarballs'), 0o700)
  } catch (error) {
    throw fileError(error, 'create', folder)
  }
  return folder
}

/** The Node CLI brings its own npm and Yarn. The standalone binary has neither. */
function requireInstaller(name: 'npm' | 'yarn', to: string): void {
  const extension = process.platform === 'win32' ? '.cmd' : ''
  const isThere = (folder: string) => existsSync(join(folder, name + extension))
  if (!standalone() || (process.env.PATH ?? '').split(delimiter).some(isThere)) return
  throw new CoffretError(
    'not-found',
    `${name} is needed to ${to}, and is not on PATH`,
    `Install Node and ${name}. A plugin in a folder that has its dependencies needs neither: \`coffret plugins link FOLDER\`.`,
  )
}

/** Runs a command of oclif's plugin-plugins, which runs npm. What they print is shown only if they fail. */
async function delegate(config: Config, action: Action, source: string, ...flags: string[]): Promise<void> {
  // Install scripts have no business with a vault's keys.
  const kept = withoutKeys(process.env)
  for (const name of Object.keys(process.env)) if (!(name in kept)) delete process.env[name]
  Object.assign(process.env, { npm_config_update_notifier: 'false', npm_config_audit: 'false' })

  const { commands } = await importOutside<typeof import('@oclif/plugin-plugins')>('@oclif/plugin-plugins')
  const { ux } = await importOutside<typeof import('@oclif/core')>('@oclif/core')
  // Its progress line would show the source, which may be a URL with a password.
  ux.action.start = ux.action.stop = () => {}
  const own = Object.assign(Object.create(config), { dataDir: ownFolder() })
  const command = new commands[`plugins:${action}`]([...flags, '--', source], own)
  const { stdout, stderr } = process
  const writers = [stdout.write, stderr.write, console.log, console.error] as const
  let printed = ''
  stdout.write = stderr.write = (text: string | Uint8Array) => {
    printed += Buffer.from(text).toString()
    return true
  }
  // Bun's console does not go through the streams.
  console.log = console.error = (...parts) => stdout.write(`${parts.join(' ')}\n`)
  try {
    await command.run()
  } catch (error) {
    const guard = new PluginGuard(source, credentialsIn(source))
    const complaints = printed.split('\n').filter((line) => /^npm (error|ERR!)/.test(line))
    if (complaints.length > 0) say(guard.clean(complaints.join('\n')))
    // With npm's own words shown, the error would add only its command line.
    const why = complaints.length > 0 ? 'npm failed' : guard.clean(error instanceof Error ? error.message : '')
    const help = `See \`coffret plugins ${action} --help\`.`
    const hint = complaints.length > 0 || action === 'uninstall' ? help : `${NOT_A_PLUGIN}\n${help}`
    throw new CoffretError('failure', `cannot ${action} the plugin: ${why}`, hint)
  } finally {
    ;[stdout.write, stderr.write, console.log, console.error] = writers
  }
}

/** Forgets a package that was fetched and then refused, and the tarballs that no plugin came from. */
function tidy(): void {
  const folder = ownFolder()
  const manifest = readManifest(folder)
  const fetched = installedPlugins().flatMap(({ name, isLinked }) => (isLinked ? [] : name))
  const dependencies = manifest?.dependencies ?? {}
  const strays = Object.keys(dependencies).filter((name) => !fetched.includes(name))
  for (const name of strays) {
    delete dependencies[name]
    rmSync(join(folder, 'node_modules', name), { recursive: true, force: true })
  }
  if (strays.length > 0) writeAtomically(join(folder, 'package.json'), JSON.stringify(manifest, null, 2))
  for (const file of readdirSync(join(folder, 'tarballs'))) {
    if (!Object.values(dependencies).some((spec) => spec.endsWith(file))) rmSync(join(folder, 'tarballs', file))
  }
}

/** plugin-plugins would take a plain path for a repository on GitHub. */
function localPath(source: string): string | undefined {
  if (source.startsWith('file://')) return fileURLToPath(source)
  if (source.startsWith('file:')) return resolve(source.slice('file:'.length))
  const isPath = /^([./\\]|[A-Za-z]:[\\/])|^[^:]*\.(tgz|tar\.gz)$/.test(source)
  return isPath || (source.includes('/') && existsSync(source)) ? resolve(source) : undefined
}

/** npm reads a tarball again at later installs, so it gets a copy that stays. */
function keepTarball(path: string): string {
  const bytes = readIfPresent(path)
  if (!bytes) throw new CoffretError('not-found', `there is no ${path}`, 'Check the path.')
  const copy = join(ownFolder(), 'tarballs', `${createHash('sha256').update(bytes).digest('hex').slice(0, 32)}.tgz`)
  writeAtomically(copy, bytes)
  return copy
}

const isFolder = (path: string) => statSync(path, { throwIfNoEntry: false })?.isDirectory() ?? false

/** What npm has noted of each package. It changes with a new commit too, where the version may not. */
function fetchedPackages(): (name: string) => string | undefined {
  const path = join(ownFolder(), 'node_modules', '.package-lock.json')
  const { packages = {} } = Object(parseJson(readIfPresent(path)?.toString() ?? '{}', path))
  return (name) => JSON.stringify(packages[`node_modules/${name}`])
}

/** Keeps a plugin only if it loads. */
async function confirmed(config: Config, added: Installed[]): Promise<Installed[]> {
  for (const plugin of added) {
    await loadPlugin(plugin).catch(async (error) => {
      await uninstallPlugin(config, plugin.name)
      throw error
    })
  }
  return added
}

export async function linkPlugin(config: Config, path: string, install: boolean): Promise<Installed[]> {
  const root = resolve(path)
  const manifest = isFolder(root) ? readManifest(root) : undefined
  if (!manifest) throw new CoffretError('not-found', `there is no package.json in ${root}`, "Name the plugin's folder.")
  if (!manifest.oclif) throw new CoffretError('invalid', `${root} is not a plugin`, NOT_A_PLUGIN)
  const installer = existsSync(join(root, 'yarn.lock')) ? 'yarn' : 'npm'
  if (install) requireInstaller(installer, "install a plugin's dependencies")
  await loadPlugin({ name: manifest.name ?? root, root, isLinked: true }).catch((error) => {
    if (!install) throw error
  })
  // plugin-plugins would keep the earlier entry of the same name.
  const earlier = installedPlugins().find(({ name }) => name === manifest.name)
  if (earlier) await uninstallPlugin(config, earlier.name)
  await delegate(config, 'link', root, install ? '--install' : '--no-install')
  return confirmed(
    config,
    installedPlugins().filter(({ name }) => name === manifest.name),
  )
}

/** Resolves to the plugins that are new or changed. */
export async function installPlugin(config: Config, source: string): Promise<Installed[]> {
  const path = localPath(source)
  // npm would make a link of a folder too.
  if (path && isFolder(path)) return linkPlugin(config, path, false)
  requireInstaller('npm', 'install a plugin')
  const before = fetchedPackages()
  try {
    await delegate(config, 'install', path ? `file:${keepTarball(path).replaceAll('\\', '/')}` : source)
    const after = fetchedPackages()
    const changed = installedPlugins().filter(({ name }) => after(name) !== before(name))
    const linked = changed.find(({ isLinked }) => isLinked)?.name
    if (!linked) return await confirmed(config, changed)
    await uninstallPlugin(config, linked)
    return await installPlugin(config, source)
  } finally {
    tidy()
  }
}

export async function uninstallPlugin(config: Config, nameOrFolder: string): Promise<Installed> {
  const plugin = installedPlugins().find(({ name, root }) => name === nameOrFolder || root === resolve(nameOrFolder))
  if (!plugin) throw new CoffretError('not-found', 'that plugin is not installed', '`coffret plugins` lists them.')
  await delegate(config, 'uninstall', plugin.name)
  tidy()
  return plugin
}
