/** The real Claude Code from npm, in a network namespace that has loopback and nothing else. */
import assert from 'node:assert/strict';
import { execFile } from 'node:child_process';
import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { promisify } from 'node:util';
import { root } from '../../scripts/run.js';
import { installHost } from './install.js';
import { ISOLATED } from './isolated.js';

/** `host` is "claude", or "claude-oldest" for the first version that has plugins like ours. */
export function installClaude(host = 'claude') {
  const programIn = (modules) =>
    join(modules, '@anthropic-ai', `claude-code-linux-${process.arch}`, 'claude');
  return programIn(installHost(host, (modules) => assert.ok(existsSync(programIn(modules)))));
}

/** Takes what `claude-conversation.js` does, and returns what it prints. */
export async function converse(sandbox, { env, ...options }) {
  const script = join(root, 'test', 'hosts', 'claude-conversation.js');
  const config = { ...options, env: { HOME: sandbox.home, PATH: '/nowhere', ...env } };
  const { stdout } = await promisify(execFile)(
    'unshare',
    [...ISOLATED, process.execPath, script, JSON.stringify(config)],
    { env: { PATH: '/usr/sbin:/usr/bin:/sbin:/bin' }, cwd: sandbox.home },
  );
  return JSON.parse(stdout);
}
