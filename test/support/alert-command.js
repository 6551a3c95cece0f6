import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { sandbox } from './hooks.js';

/** An alert command that records the arguments and the input of each run. */
export function recordingCommand() {
  const log = join(sandbox.home, 'alerts.jsonl');
  const script = sandbox.write(
    'record.cjs',
    `const fs = require('fs');
const run = { args: process.argv.slice(2), input: JSON.parse(fs.readFileSync(0, 'utf8')) };
fs.appendFileSync(${JSON.stringify(log)}, JSON.stringify(run) + '\\n');`,
  );
  const runs = () =>
    existsSync(log) ? readFileSync(log, 'utf8').split('\n').slice(0, -1).map(JSON.parse) : [];
  return { command: [process.execPath, script], runs };
}
