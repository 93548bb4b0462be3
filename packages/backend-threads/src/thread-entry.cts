// piscina loads its file with `require`. Ending a thread while that links an ES module aborts the whole process,
// which `import` does not. piscina waits for the promise.
module.exports = import('./thread-main.js').then((main) => main.default);
