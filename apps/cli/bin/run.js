#!/usr/bin/env node
require('./load.js')('start.cjs').start(process.argv.slice(2))
