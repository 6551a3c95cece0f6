import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { join } from 'node:path';
import { text } from 'node:stream/consumers';
import { root } from '../../scripts/run.js';
import { sandbox } from './hooks.js';

export const bundleFolder = join(root, 'dist');

/** Runs a program in the sandbox. With `input` null its stdin stays open. */
export async function runProgram(command, args, { input = '', env, ...options } = {}) {
  const child = spawn(command, args, { env: { ...sandbox.env, ...env }, cwd: sandbox.home, ...options });
  child.stdin.on('error', () => undefined);
  if (input !== null) child.stdin.end(input);
  const [stdout, stderr, [code]] = await Promise.all([
    text(child.stdout),
    text(child.stderr),
    once(child, 'exit'),
  ]);
  child.stdin.destroy();
  return { stdout, stderr, code };
}

export const cli = (args, options) =>
  runProgram(process.execPath, [join(bundleFolder, 'cli.cjs'), ...args], options);

export async function cliAccounts(args = [], options = {}) {
  return JSON.parse((await cli(['--json', ...args], options)).stdout).accounts;
}
