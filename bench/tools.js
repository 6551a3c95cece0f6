import { execFileSync } from 'node:child_process';
import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { root } from '../scripts/run.js';

export const CLI = join(root, 'dist', 'cli.cjs');

/** Runs the built CLI in a sandbox, and returns what it prints. */
export const cliIn = ({ env }, ...args) =>
  execFileSync(process.execPath, [CLI, ...args], { env, stdio: 'pipe', encoding: 'utf8' });

/** The stand-in for Codex, as a real program in the sandbox's HOME. */
export function standInForCodex(sandbox) {
  const program = `#!/bin/sh\nexec "${process.execPath}" "${join(root, 'test/support/fake-codex.js')}" "$@"`;
  const log = join(sandbox.home, 'codex-log.jsonl');
  const setUsed = (usedPercent) => {
    const result = { rateLimits: { primary: { usedPercent, windowDurationMins: 300 } } };
    sandbox.write('codex-script.json', JSON.stringify({ 'account/rateLimits/read': { result } }));
  };
  setUsed(37);
  return {
    path: sandbox.write('bin/codex', program, 0o755),
    setUsed,
    starts: () => (existsSync(log) ? readFileSync(log, 'utf8').split('"start"').length - 1 : 0),
  };
}
