// Apart from index.cjs, so that a bundle which checks no passphrase leaves out the dictionaries.
exports.loadZxcvbn = () => {
  const { ZxcvbnFactory } = require('@zxcvbn-ts/core')
  const common = require('@zxcvbn-ts/language-common')
  const english = require('@zxcvbn-ts/language-en')
  return new ZxcvbnFactory({
    dictionary: { ...common.dictionary, ...english.dictionary },
    graphs: common.adjacencyGraphs,
  })
}
