// CommonJS, because only `require` is at once lazy, synchronous and visible to a bundler.
exports.loadBcrypt = () => require('bcrypt-pbkdf')
exports.loadChaCha = () => require('@noble/ciphers/chacha.js')
