/** Preloaded into a process, this names on stderr each file that it reads whole. */
const fs = require('node:fs');

const { readFileSync } = fs;
fs.readFileSync = (path, ...rest) => {
  fs.writeSync(2, `read ${path}\n`);
  return readFileSync(path, ...rest);
};
