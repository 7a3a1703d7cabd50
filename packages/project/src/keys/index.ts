export { identify, memberKeys } from './identity.js'
export { isFoundUnnamed, type KeySource, keyAt, keyFilesOf, pathOrSshName, protectedKeys } from './key-sources.js'
export { LockedKey, openOne } from './opening.js'
export { asName, chooseOwnKey, type KeyChoice, loginName } from './own-key.js'
export { publicKeyFrom } from './public-key.js'
export { framed, LONGEST_SOCKET_PATH } from './socket.js'
export {
  endUnlock,
  lockAll,
  PIPE_PREFIX,
  PROTOCOL,
  type Unlockable,
  type UnlockNote,
  type UnlockReply,
  type UnlockRequest,
  unlockFolder,
  unlockNotes,
} from './unlocked.js'
