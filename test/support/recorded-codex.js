/** A stand-in for Codex that records, whose requests are played to the hook as it is installed. */
import { randomUUID } from 'node:crypto';
import { Store } from '../../src/store/store.ts';
import { cli, runProgram, signInCodex } from './cli.js';
import { sandbox } from './hooks.js';
import { projectsJson } from './projects.js';
import { connectCodex } from './reserve.js';

const RESETS_AT = Math.round(Date.now() / 1000) + 3 * 86_400;

/** What Codex 0.177.3 hands to a PostModelRequest hook, in its own order. */
export const hookInput = (cwd, fields) =>
  JSON.stringify({
    kind: 'sampling',
    request_id: randomUUID(),
    attempt_number: 1,
    session_id: 'session',
    thread_id: 'session',
    turn_id: 'turn',
    cwd,
    transcript_path: '/home/user/.codex/sessions/rollout.jsonl',
    model: 'gpt-6.3-astra',
    hook_event_name: 'PostModelRequest',
    status: 'completed',
    error: null,
    token_usage: {
      input_tokens: 2403,
      cached_input_tokens: 2001,
      cache_write_input_tokens: 301,
      output_tokens: 11,
      reasoning_output_tokens: 0,
      total_tokens: 2414,
    },
    response_id: 'r',
    ...fields,
  });

/** What so many of those requests add up to. */
export const countsOf = (requests) => ({
  requests,
  tokens: {
    input: 101 * requests,
    output: 11 * requests,
    cacheRead: 2001 * requests,
    cacheWrite: 301 * requests,
  },
});

export function weekHasUsed(
  usedPercent,
  { home = '.codex', email = `${home.slice(1)}@example.com`, trust = 'trusted' } = {},
) {
  const primary = { usedPercent, windowDurationMins: 10_080, resetsAt: RESETS_AT };
  return signInCodex(home, email, { primary }, { script: { trust } });
}

export async function recordedCodex(options = {}) {
  const { hooksFile, commandFor, run } = await connectCodex(0, options);
  const folder = weekHasUsed(20, options);
  const env = options.home ? { CODEX_HOME: folder } : {};
  const { stdout: said } = await run('projects', 'on', 'codex', '--yes');
  const command = commandFor('PostModelRequest');
  return {
    hooksFile,
    run,
    said,
    store: new Store(sandbox.store),
    json: (...args) => projectsJson(args, { env }),
    /** Runs the hook as Codex does after a request. */
    request: (cwd, fields, more) =>
      runProgram(command, [], { shell: true, cwd, input: hookInput(cwd, fields), env: { ...env, ...more } }),
    /** The same, through our program, as on Windows. */
    requestByProgram: (cwd, fields, more) =>
      cli(['record', 'codex'], { cwd, input: hookInput(cwd, fields), env: { ...env, ...more } }),
  };
}
