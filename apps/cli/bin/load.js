// Loads the chunks in ../dist, and keeps what V8 compiled of them in the user's cache folder. V8 checks no more of a
// source than its length, and crashes on damaged bytecode, so each entry starts with a hash of both.
const { isAscii } = require('node:buffer')
const { createHash } = require('node:crypto')
const fs = require('node:fs')
const { dirname, isAbsolute, join } = require('node:path')
const { Script } = require('node:vm')

const dist = join(dirname(__dirname), 'dist')
const HASH_BYTES = 32
const OPENING = Buffer.from('(function(exports,require,module,__filename,__dirname){')
const CLOSING = Buffer.from('\n})')

/** The same folder as `userFolder(env, 'cache')`, which is in the code that this has yet to load. */
function userCache({ COFFRET_HOME, XDG_CACHE_HOME, HOME, USERPROFILE, LOCALAPPDATA }) {
  if (COFFRET_HOME) return join(COFFRET_HOME, 'cache')
  if (XDG_CACHE_HOME && isAbsolute(XDG_CACHE_HOME)) return join(XDG_CACHE_HOME, 'coffret')
  if (process.platform === 'win32') {
    return USERPROFILE && join(LOCALAPPDATA || join(USERPROFILE, 'AppData', 'Local'), 'coffret', 'cache')
  }
  return HOME && join(HOME, process.platform === 'darwin' ? 'Library/Caches' : '.cache', 'coffret')
}

function cacheFolder() {
  const chosen = process.env.COFFRET_COMPILE_CACHE
  const own = userCache(process.env)
  const root = chosen || (own && join(own, 'compiled'))
  // This also rules out `off`. A relative folder would be another one in each project, and could come with a clone.
  if (!root || !isAbsolute(root)) return undefined
  // Bytecode holds the path of its source, and only the functions that were called: `run` should not read the rest.
  const install = createHash('sha256').update(`${dist} ${process.version} ${process.arch}`).digest('hex').slice(0, 16)
  return join(root, install, /^(run|dev)$/.test(process.argv[2]) ? 'run' : 'other')
}

const folder = cacheFolder()
const scripts = new Map()
let isStale = false

const hashOf = (source, bytecode) => createHash('sha256').update(source).update(bytecode).digest()

const isOurs = ({ uid, mode }) => !process.geteuid || (uid === process.geteuid() && !(mode & 0o022))
let isFolderOurs

/** Bytecode runs with the user's keys, so it counts only if nobody else could have written it. */
function cached(name, source) {
  let file
  try {
    const { O_RDONLY, O_NONBLOCK, O_NOFOLLOW } = fs.constants
    file = fs.openSync(join(folder, name), O_RDONLY | O_NONBLOCK | O_NOFOLLOW)
    const { size, nlink, ...entryOwner } = fs.fstatSync(file)
    isFolderOurs ??= isOurs(fs.lstatSync(folder))
    if (!isFolderOurs || !isOurs(entryOwner) || nlink !== 1) return undefined
    const entry = Buffer.allocUnsafeSlow(size)
    const bytecode = entry.subarray(HASH_BYTES, fs.readSync(file, entry, 0, size, 0))
    return hashOf(source, bytecode).equals(entry.subarray(0, HASH_BYTES)) ? bytecode : undefined
  } catch {
    return undefined
  } finally {
    if (file !== undefined) fs.closeSync(file)
  }
}

/** Saves every loaded chunk, so that shared ones gain the functions which a new command called. */
function save() {
  if (!isStale) return
  isStale = false
  let draft
  try {
    // Under sudo the home may still be the caller's, who could not write to folders that root made there.
    const missing = []
    let nearest = folder
    for (; !fs.existsSync(nearest) && nearest !== dirname(nearest); nearest = dirname(nearest)) missing.unshift(nearest)
    if (process.geteuid && fs.statSync(nearest).uid !== process.geteuid()) return
    // One at a time: a recursive mkdir never returns under /proc. If another process is first, the saving is left to it.
    for (const each of missing) fs.mkdirSync(each, 0o700)
    for (const [name, { source, script }] of scripts) {
      const bytecode = script.createCachedData()
      draft = join(folder, `${name}.${process.pid}`)
      fs.writeFileSync(draft, Buffer.concat([hashOf(source, bytecode), bytecode]), { mode: 0o600, flag: 'wx' })
      fs.renameSync(draft, join(folder, name))
    }
  } catch {
    try {
      fs.unlinkSync(draft)
    } catch {}
  }
}

function saveLater() {
  isStale = true
  // A command that failed has compiled little. One that runs on may end by a signal, with no `exit` event.
  process.once('exit', (code) => code === 0 && save())
  setTimeout(save, 1000).unref()
}

function load(name) {
  const filename = join(dist, name)
  if (require.cache[filename]) return require.cache[filename].exports
  // Joined as bytes: a second copy as text would bring on a garbage collection.
  const source = Buffer.concat([OPENING, fs.readFileSync(filename), CLOSING])
  const cachedData = folder && cached(name, source)
  const script = new Script(source.toString(isAscii(source) ? 'latin1' : 'utf8'), { filename, cachedData })
  scripts.set(name, { source, script })
  if (folder && !isStale && (!cachedData || script.cachedDataRejected)) saveLater()

  // oclif finds the commands by Node's own `require`.
  const chunk = { id: filename, filename, exports: {}, loaded: true, children: [] }
  require.cache[filename] = chunk
  script.runInThisContext()(chunk.exports, requireInChunk, chunk, filename, dist)
  return chunk.exports
}

const requireInChunk = Object.assign((id) => (id.startsWith('./') ? load(id.slice(2)) : require(id)), require)

module.exports = load
