/** The real Claude Code and Codex against stand-ins that count what they serve to each project, and charge the week for it. */
import { relative } from 'node:path';
import { modelReply } from '../hosts/claude-protocol.js';
import { runProgram } from './cli.js';
import { sandbox } from './hooks.js';
import { DEAD_PROXY } from './loopback-only.js';
import { codexProgram, countedReply, setUp, usage, USAGE } from './real-codex.js';
import { serve } from './servers.js';

/** None of these may reach the store. */
export const [PROMPT, ANSWER, SERVER_ERROR] = ['A secret prompt', 'A secret answer', 'A secret error'];

/** No two requests take the same tokens, so a sum shows one that is lost or doubled. Each takes a point of the week. */
function startMeter() {
  const meter = {
    served: {},
    usedPercent: 20,
    count: 0,
    /** A program reaches its stand-in by a path that names its project. */
    pathFor: (root) => `/${Buffer.from(relative(sandbox.home, root)).toString('hex')}`,
    charge(path) {
      const n = ++meter.count;
      const tokens = { input: 100 + n, output: 10 + n, cacheRead: 2000 + n, cacheWrite: 300 + n };
      const project = Buffer.from(path.split('/')[1], 'hex').toString();
      const sum = (meter.served[project] ??= {
        requests: 0,
        tokens: { input: 0, output: 0, cacheRead: 0, cacheWrite: 0 },
      });
      sum.requests++;
      for (const kind in tokens) sum.tokens[kind] += tokens[kind];
      meter.usedPercent++;
      return tokens;
    },
  };
  return meter;
}

/** `answer` is given a request's body, and returns the reply's blocks, or 400. */
export async function meteredClaude(program, answer = () => [ANSWER]) {
  const meter = startMeter();
  const server = await serve(async ({ path, json }) => {
    if (!path.endsWith('/v1/messages')) return undefined;
    const blocks = await answer(json);
    if (blocks === 400)
      return {
        status: 400,
        json: { type: 'error', error: { type: 'invalid_request_error', message: SERVER_ERROR } },
      };
    const { input, output, cacheRead, cacheWrite } = meter.charge(path);
    const usage = {
      input_tokens: input,
      output_tokens: output,
      cache_read_input_tokens: cacheRead,
      cache_creation_input_tokens: cacheWrite,
    };
    return modelReply(blocks, { fiveHours: 0.1, week: meter.usedPercent / 100, usage });
  });
  /** `claude -p` for the project at `root`, which `cwd` may be a part or a worktree of. */
  const work = (root, { cwd = root, prompt = PROMPT, args = [], env } = {}) =>
    runProgram(program, ['-p', prompt, '--permission-mode', 'default', ...args], {
      cwd,
      env: {
        ANTHROPIC_BASE_URL: server.origin + meter.pathFor(root),
        CLAUDE_CODE_OAUTH_TOKEN: 'made-up',
        CLAUDE_CODE_DISABLE_NONESSENTIAL_TRAFFIC: '1',
        ...DEAD_PROXY,
        ...env,
      },
    });
  return Object.assign(meter, { work });
}

const said = (text) => ({ type: 'message', role: 'assistant', content: [{ type: 'output_text', text }] });

/** `answer` is given a request's body, and returns the reply's items, 400, or nothing for a plain answer. */
export async function meteredCodex(answer = () => undefined) {
  const meter = startMeter();
  const { backend, replies, env, authFile } = await setUp({ otherProvider: true, sendsAccount: true });
  const reset_at = Math.round(Date.now() / 1000) + 3 * 86_400;
  replies['/api/codex/usage'] = () => {
    const rate_limit = usage(meter.usedPercent, 604_800);
    Object.assign(rate_limit.primary_window, { reset_at });
    return { json: { ...USAGE, additional_rate_limits: [], rate_limit } };
  };
  replies['*'] = async ({ path, json }) => {
    if (!path.endsWith('/responses')) return undefined;
    const items = (await answer(json)) ?? [said(ANSWER)];
    if (items === 400) return { status: 400, json: { error: { message: SERVER_ERROR } } };
    const { input, output, cacheRead, cacheWrite } = meter.charge(path);
    const input_tokens = input + cacheRead + cacheWrite;
    const input_tokens_details = { cached_tokens: cacheRead, cache_write_tokens: cacheWrite };
    return countedReply(
      { input_tokens, input_tokens_details, output_tokens: output, total_tokens: input_tokens + output },
      items,
    );
  };
  const configFor = (root) => ({ 'model_providers.other.base_url': backend.origin + meter.pathFor(root) });
  /** `codex exec` for the project at `root`, which `cwd` may be a part or a worktree of. */
  function work(root, { cwd = root, prompt = PROMPT, args = [], env: more } = {}) {
    const settings = Object.entries(configFor(root)).flatMap(([name, value]) => ['-c', `${name}="${value}"`]);
    return runProgram(codexProgram(), ['exec', '--skip-git-repo-check', ...settings, ...args, prompt], {
      cwd,
      env: { ...env, ...more },
    });
  }
  return Object.assign(meter, { env, authFile, configFor, work });
}
