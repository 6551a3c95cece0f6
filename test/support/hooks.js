import { PROCESS_NAME_FRAGMENTS, recognise } from '../../src/providers/antigravity/local/command-line.ts';
import { systemProcesses } from '../../src/platform/processes/index.ts';
import { createSandbox } from './sandbox.js';

/** The current test's sandbox. This process's own environment is the sandbox's too. */
export let sandbox;
export const machineEnv = { ...process.env };
let cleanUps = [];

export function afterTest(cleanUp) {
  cleanUps.push(cleanUp);
}

export function setEnvironment(env) {
  for (const name of Object.keys(process.env)) delete process.env[name];
  Object.assign(process.env, env);
}

/** Discovery is real, so it would find a real Antigravity and send it requests. */
export async function refuseToRunBesideAntigravity() {
  const found = await (await systemProcesses()).find(PROCESS_NAME_FRAGMENTS, AbortSignal.timeout(20_000));
  const running = found.filter(recognise).map(({ pid }) => pid);
  if (running.length > 0) {
    throw new Error(
      `Antigravity, agy or a simulator is running (pid ${running}). Quit it, or run the tests in a container.`,
    );
  }
}

export const mochaHooks = {
  beforeAll: refuseToRunBesideAntigravity,
  beforeEach() {
    sandbox = createSandbox();
    setEnvironment(sandbox.env);
  },
  async afterEach() {
    const pending = cleanUps.reverse();
    cleanUps = [];
    for (const cleanUp of pending) await cleanUp();
    setEnvironment(machineEnv);
    sandbox.remove();
  },
};
