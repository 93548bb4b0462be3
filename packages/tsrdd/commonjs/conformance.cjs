module.exports = require('./require-module.cjs')('conformance.js');
