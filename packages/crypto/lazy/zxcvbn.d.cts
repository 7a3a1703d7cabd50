export function loadZxcvbn(): import('@zxcvbn-ts/core').ZxcvbnFactory
