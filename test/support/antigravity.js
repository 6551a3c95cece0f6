import { startSimulator } from '../simulator/simulator.js';
import { afterTest, sandbox } from './hooks.js';

/** A simulator for the length of the current test. */
export async function simulate(options) {
  const simulator = await startSimulator(sandbox, options);
  afterTest(() => simulator.stop());
  return simulator;
}

/** What is left of each limit of an account in the JSON. */
export const percents = (account) =>
  account.groups.flatMap(({ limits }) => limits.map(({ remainingPercent }) => remainingPercent));
