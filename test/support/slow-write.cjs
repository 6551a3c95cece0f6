/** Preloaded into a process, this holds up each write whose path has SLOW_AT in it, so that another process can cut in. */
const fs = require('node:fs');

const { renameSync } = fs;
fs.renameSync = (from, to) => {
  if (String(to).includes(process.env.SLOW_AT)) {
    fs.writeSync(2, 'writing\n');
    Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 2000);
  }
  renameSync(from, to);
};
