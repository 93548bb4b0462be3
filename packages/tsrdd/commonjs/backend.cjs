module.exports = require('./require-module.cjs')('backend.js');
