/** `npm start`: opens the extension in the user's editor or in code-server, with a simulator if need be. */
import { spawn } from 'node:child_process';
import { randomBytes } from 'node:crypto';
import { cpSync } from 'node:fs';
import { homedir } from 'node:os';
import { join } from 'node:path';
import { isAntigravityRunning } from './antigravity-running.js';
import { startCodeServer, writeSettings } from '../test/hosts/code-server.js';
import { installHost } from '../test/hosts/install.js';
import { A_FEW, seedAccounts } from '../test/simulator/accounts.js';
import { startSimulator } from '../test/simulator/simulator.js';
import { simulatedWeek } from '../test/simulator/week.js';
import { createSandbox } from '../test/support/sandbox.js';
import { findProgram } from './find-program.js';
import { root, run } from './run.js';

const OPENER = join(root, 'scripts', 'opener');
const sandbox = createSandbox();
const cleanUps = [sandbox.remove];

/** The simulated accounts live in a throw-away HOME, so none of them reaches the real store. */
async function simulate() {
  console.log(
    'Antigravity is not running, so a simulator stands in for it. All accounts and figures are made up.',
  );
  console.log('Gemini turns low within a minute, runs out in about two, and is back after four.');
  seedAccounts(sandbox.store, Date.now(), A_FEW);
  const week = simulatedWeek(Date.now());
  await week.writeHistory(sandbox.store);
  const simulator = await startSimulator(sandbox, { product: 'demo', summary: week.summaryAt(Date.now()) });
  const timer = setInterval(() => simulator.set({ summary: week.summaryAt(Date.now()) }), 1000);
  cleanUps.push(simulator.stop, () => clearInterval(timer));
  return {
    env: {
      ...process.env,
      XAUTHORITY: process.env.XAUTHORITY ?? join(homedir(), '.Xauthority'),
      HOME: sandbox.home,
      USERPROFILE: sandbox.home,
      QUOTA_GLANCE_HOME: sandbox.store,
      QUOTA_GLANCE_SEARCH_IN: sandbox.folder,
      CLAUDE_CONFIG_DIR: undefined,
    },
    settings: { 'quotaGlance.refreshInterval': 15 },
  };
}

function openDesktop(editor, simulation) {
  const args = [
    '--new-window',
    ...[join(root, '.'), OPENER].map((path) => `--extensionDevelopmentPath=${path}`),
  ];
  if (simulation) {
    // An editor that is already running would ignore this environment, so it gets a profile of its own.
    const userData = join(sandbox.folder, 'user-data');
    writeSettings(userData, simulation.settings);
    args.push(
      `--user-data-dir=${userData}`,
      `--extensions-dir=${join(sandbox.folder, 'extensions')}`,
      '--use-inmemory-secretstorage',
    );
  }
  console.log(`Opening ${editor}.`);
  const options = { env: simulation?.env, stdio: 'inherit' };
  // On Windows the launcher is a batch file.
  const isBatch = editor.endsWith('.cmd');
  if (isBatch) spawn([editor, ...args].map((word) => `"${word}"`).join(' '), { ...options, shell: true });
  else spawn(editor, args, options);
}

async function openCodeServer(simulation) {
  console.log('No editor was found on PATH, so code-server is used.');
  const password = randomBytes(9).toString('base64url');
  cpSync(OPENER, join(sandbox.folder, 'extensions', 'quota-glance.opener-1.0.0'), { recursive: true });
  const server = await startCodeServer({
    host: 'newest',
    folder: sandbox.folder,
    env: process.env,
    password,
    ...simulation,
  });
  cleanUps.push(server.stop);
  console.log(`\n  Address:  ${server.url}\n  Password: ${password}\n`);
}

const stopped = new Promise((resolve) =>
  ['SIGINT', 'SIGTERM', 'SIGHUP'].forEach((signal) => process.on(signal, resolve)),
);
try {
  const editor = findProgram('antigravity-ide', 'code', 'cursor', 'codium');
  run(process.execPath, [editor ? 'esbuild.mjs' : 'scripts/package.js'], {
    stdio: ['ignore', 'ignore', 'inherit'],
  });
  // Installing takes minutes, which would use up the simulated story.
  if (!editor) installHost('newest');
  const simulation = (await isAntigravityRunning()) ? undefined : await simulate();
  if (editor) openDesktop(editor, simulation);
  else await openCodeServer(simulation);
  if (simulation || !editor) {
    console.log('Press Ctrl+C to stop.');
    await stopped;
  }
} finally {
  for (const cleanUp of cleanUps.reverse()) await cleanUp();
}
