export { readAccount } from './vaultdotenv/account.js'
