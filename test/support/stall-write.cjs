/** Preloaded into a process, this stops it for good just before it renames a file to a path that ends in STALL_AT. */
const fs = require('node:fs');

const { renameSync } = fs;
fs.renameSync = (from, to) => {
  if (to.endsWith(process.env.STALL_AT)) {
    fs.writeSync(2, `stalled at ${from}\n`);
    Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0);
  }
  renameSync(from, to);
};
