/** The real Claude Code with a reserve, against a stand-in for Anthropic that counts its requests. Linux only. */
import assert from 'node:assert/strict';
import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { installClaude } from '../hosts/claude.js';
import { AS_PANEL, modelReply, quotaCheckReply, refusal } from '../hosts/claude-protocol.js';
import { cli, running, runProgram, startProgram } from './cli.js';
import { afterTest, sandbox } from './hooks.js';
import { DEAD_PROXY } from './loopback-only.js';
import { serve } from './servers.js';
import { openTerminal } from './terminal.js';
import { eventually, sleep } from './wait.js';

export const program = process.platform === 'linux' ? installClaude() : null;

export const TOOL = [{ name: 'Glob', input: { pattern: '*.none' } }];
export const FOUR_REQUESTS = [TOOL, TOOL, TOOL, ['Done']];
/** The second request brings the five hours from 15% left to 9%. */
export const FALLING = [0.85, 0.91];
export const QUESTION = /[·☐] Reserve[^]*1\. Stop\s+2\. Wait\s+3\. Finish This Task\s+4\. Use the Reserve/;
export const agent = (run_in_background) => ({
  name: 'Agent',
  input: { description: 'Look', prompt: 'Look around', run_in_background },
});
export const isOfAgent = ({ json }) => JSON.stringify(json.messages[0]).includes('Look around');

/** `terms` follow `quota-glance reserve claude`. */
export const guardedClaude = (...terms) => guarded(program, terms);

export async function guarded(program, terms) {
  const settings = sandbox.write('.claude/settings.json', '{}');
  await cli(['connect', 'claude', '--yes']);
  assert.match((await cli(['reserve', 'claude', ...terms, '--yes'])).stdout, /reserve, not yet confirmed/);
  afterTest(() => eventually(async () => assert.deepEqual(await running('guard claude'), [])));

  /** A reply is a list of blocks, 429, or a function of the request that gives one. Each takes the next of `used`. */
  const script = { replies: [], used: [0.5], week: 0.5, resets: undefined };
  const server = await serve(async (request) => {
    if (!request.path.match(/\/v1\/messages$|invoke|rawPredict/i)) return undefined;
    const { used, week, resets } = script;
    if (request.json.max_tokens === 1) return quotaCheckReply({ fiveHours: used[0], week, resets });
    const limits = { fiveHours: used.length > 1 ? used.shift() : used[0], week, resets };
    const next = script.replies.shift() ?? ['Done'];
    const reply = typeof next === 'function' ? await next(request) : next;
    return reply === 429 ? refusal(limits) : (reply.raw?.(limits) ?? modelReply(reply, limits));
  });
  const env = {
    PATH: '/nowhere',
    ANTHROPIC_BASE_URL: server.origin,
    CLAUDE_CODE_OAUTH_TOKEN: 'made-up',
    CLAUDE_CODE_DISABLE_NONESSENTIAL_TRAFFIC: '1',
    ...DEAD_PROXY,
  };
  const requests = () => server.requests.filter(({ json }) => json?.max_tokens > 1);

  /** Plays these replies from now on. The result counts the requests since. */
  function play(used, replies = FOUR_REQUESTS) {
    Object.assign(script, { used: [...used], replies: [...replies] });
    const before = requests().length;
    return () => requests().length - before;
  }

  /** Starts `claude -p`. `done` gives how it ended, and how many requests were made meanwhile. */
  function start(used, { replies, prompt = 'Hi', args = [], env: more } = {}) {
    const made = play(used, replies);
    const done = runProgram(program, ['-p', prompt, ...args], { env: { ...env, ...more } });
    return { made, done: done.then((outcome) => ({ ...outcome, requests: made() })) };
  }

  /** Driven as its editor panel drives it. Each question gets the next of `answers`, while there are some. */
  function openPanel(answers, thinkingMs = 0) {
    const claude = startProgram(program, [...AS_PANEL, '--permission-prompt-tool', 'stdio'], { env });
    const send = (message) => claude.child.stdin.write(`${JSON.stringify(message)}\n`);
    const heard = () => claude.stdout.split('\n').slice(0, -1).map(JSON.parse);
    const results = () => heard().filter(({ type }) => type === 'result');
    const questions = [];
    claude.child.stdout.on('data', () => {
      const asked = heard().filter(({ request }) => request?.subtype === 'can_use_tool');
      for (const { request_id, request } of asked.slice(questions.length)) {
        const [{ question }] = request.input.questions;
        questions.push(question);
        if (answers.length === 0) continue;
        const updatedInput = { ...request.input, answers: { [question]: answers.shift() } };
        const response = { subtype: 'success', request_id, response: { behavior: 'allow', updatedInput } };
        setTimeout(() => send({ type: 'control_response', response }), thinkingMs);
      }
    });
    async function turn(used, replies, content = 'Hi') {
      const [made, before] = [play(used, replies), results().length];
      send({ type: 'user', message: { role: 'user', content } });
      const result = await eventually(
        () => results()[before] ?? assert.fail('The turn has not ended.'),
        120_000,
      );
      return { ...result, requests: made() };
    }
    return { turn, questions, heard, results };
  }

  /** With `asksAtStart` it fetches its limits as it starts, as a terminal usually does. */
  async function openClaude({ asksAtStart = false } = {}) {
    const config = join(sandbox.home, '.claude.json');
    const known = existsSync(config) ? JSON.parse(readFileSync(config, 'utf8')) : {};
    const projects = { [sandbox.home]: { hasTrustDialogAccepted: true } };
    if (!known.hasCompletedOnboarding)
      sandbox.write('.claude.json', JSON.stringify({ ...known, hasCompletedOnboarding: true, projects }));
    const quiet = { CLAUDE_CODE_DISABLE_NONESSENTIAL_TRAFFIC: asksAtStart ? undefined : '1' };
    const terminal = openTerminal([program, '--permission-mode', 'default'], {
      env: { ...env, PATH: sandbox.env.PATH, ...quiet },
    });
    await terminal.shows(/kept|no paid use|reserve/);
    async function choose(number) {
      await terminal.shows(QUESTION);
      // A question ignores the keys that come as it appears.
      await sleep(1500);
      terminal.press(String(number));
    }
    return { ...terminal, choose };
  }

  const print = (used, options) => start(used, options).done;
  return { settings, origin: server.origin, script, requests, play, start, print, openPanel, openClaude };
}
