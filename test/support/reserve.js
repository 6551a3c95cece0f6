import { delimiter, dirname, join } from 'node:path';
import { settingsIn } from './claude.js';
import { cli, runProgram, signInCodex } from './cli.js';
import { sandbox } from './hooks.js';
import { installCommand } from './programs.js';

const RESETS_AT = Math.round(Date.now() / 1000) + 7200;
const window = (usedPercent) => ({ usedPercent, windowDurationMins: 300, resetsAt: RESETS_AT });

/** Makes the stand-in for Codex answer so for one of its homes, and returns that folder. */
export function codexHasUsed(used, { home = '.codex', spark = 0, trust = 'trusted', script, ...more } = {}) {
  const rateLimitsByLimitId = { spark: { limitName: 'GPT-Spark', primary: window(spark) } };
  return signInCodex(
    home,
    `${home.slice(1)}@example.com`,
    { primary: window(used) },
    {
      limits: { rateLimitsByLimitId, ...more },
      script: { trust, ...script },
    },
  );
}

/** Connects a stand-in for Codex in one of its homes. */
export async function connectCodex(used = 50, options = {}) {
  const program = installCommand('bin/codex', 'fake-codex.js');
  const folder = codexHasUsed(used, options);
  const env = options.home ? { CODEX_HOME: folder } : {};
  const PATH = dirname(program) + delimiter + sandbox.env.PATH;
  await cli(['connect', 'codex', '--yes'], { env: { ...env, PATH } });
  const hooksFile = join(folder, 'hooks.json');
  const commandFor = (event) => settingsIn(hooksFile).hooks[event].at(-1).hooks[0].command;
  return {
    hooksFile,
    commandFor,
    run: (...args) => cli(args, { env }),
    /** Runs the hook for a new prompt, as Codex does. */
    submit: (input = '{"model":"gpt-6","prompt":"Hi"}') =>
      runProgram(commandFor('UserPromptSubmit'), [], { shell: true, input, env }),
  };
}
