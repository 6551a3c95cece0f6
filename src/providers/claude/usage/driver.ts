/**
 * Asks the user's own Claude Code for its usage, without a prompt. As it starts it may renew its sign-in, whose token
 * is good only once. Stopping it then signs the user out, so it is always left to end by itself.
 */
import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { Profiles, type Profile } from '../../../feed/profiles';
import { isVersionBefore } from '../../../install/copies';
import { answeredWithError, OutOfReach, QuotaError, timedOut } from '../../../platform/errors';
import { orNull, v } from '../../../platform/fields';
import { modifiedAt } from '../../../platform/files';
import { parseJson } from '../../../platform/json';
import { folderNamed, nameOfFolder, realPathOf } from '../../../platform/paths';
import { forgetOutput, runApart, type Apart, type Ending } from '../../../platform/program/apart';
import type { Launch } from '../../../platform/program/child';
import { phrase } from '../../../quota/language';
import { MINUTE } from '../../../quota/time';
import { connectionId, type Connection } from '../../../store/connections';
import type { Store } from '../../../store/store';
import { findOrAsk, notFound } from '../../find-or-ask';
import type {
  IncomingReading,
  Login,
  LoginContext,
  PolledDriver,
  ReadContext,
  ReadResult,
  Surroundings,
} from '../../provider';
import { chooseProfile } from '../choice';
import { claudeFeed, USAGE_SOURCE } from '../feed';
import { LABEL } from '../limits';
import { findClaude } from './locate';
import { parseUsage } from './parsers';

/** Older versions do not know `skip_behaviors`, and would read a week of transcripts. */
const FIRST_VERSION = '2.1.261';
/** It may answer from its cache for this long, and does not say so. */
const CACHED_FOR = MINUTE;

const ARGUMENTS = [
  ['-p', '--input-format', 'stream-json', '--output-format', 'stream-json', '--verbose'],
  // No hook, plugin or MCP server is started, and no conversation is kept.
  ['--safe-mode', '--strict-mcp-config', '--no-session-persistence'],
].flat();

/** Both are there from its start: only an open `get_usage` keeps it from leaving in the middle of a renewal. */
const REQUESTS = [{ subtype: 'initialize' }, { subtype: 'get_usage', skip_behaviors: true }]
  .map((request) => `${JSON.stringify({ type: 'control_request', request_id: request.subtype, request })}\n`)
  .join('');

/** With these it would answer for this shell's key, or take itself for part of a conversation. */
const NOT_INHERITED = [
  'ANTHROPIC_API_KEY',
  'ANTHROPIC_AUTH_TOKEN',
  'ANTHROPIC_BASE_URL',
  'CLAUDE_CODE_OAUTH_TOKEN',
  'CLAUDECODE',
];

const answerSchema = orNull(
  v.object({
    type: v.literal('control_response'),
    response: v.object({ subtype: v.string(), request_id: v.string(), response: orNull(v.looseObject({})) }),
  }),
);

export function createUsageDriver(surroundings: Surroundings): PolledDriver {
  function launchOf(connection: Connection | null, args: string[]): Launch {
    const executable = findClaude(surroundings, connection?.executable ?? null);
    if (!executable) throw notFound(LABEL);
    return { executable, args, env: environmentFor(connection?.home ?? null) };
  }

  return {
    read: async (context) => read(launchOf(context.connection, ARGUMENTS), context),
    async login(context) {
      const profiles = new Profiles(claudeFeed, context.store);
      const { profile } = await chooseProfile(profiles, context.prompts, (each) =>
        hasUsage(context.store, each),
      );
      return usageLogin(profile, context);
    },
    logout: (store, connection) => forgetOutput(folderOf(store, connection)),
    signInCommand: (connection) => launchOf(connection, ['auth', 'login']),
  };
}

export function hasUsage({ connections }: Store, { accountKey }: Profile): boolean {
  return connections.has(connectionId(claudeFeed.provider, USAGE_SOURCE, { accountKey }));
}

/** Binds the connection to the profile's account, so that it shares that row and history. */
export async function usageLogin({ identity, folder }: Profile, context: LoginContext): Promise<Login> {
  const find = (remembered: string | null): string | undefined =>
    findClaude(context.surroundings, remembered);
  return {
    executable: await findOrAsk({ name: LABEL, provider: claudeFeed.provider, find }, context),
    identity: identity ?? '',
    home: folder,
    ...(identity !== null && { account: nameOfFolder(folder) }),
  };
}

async function read(launch: Launch, context: ReadContext): Promise<ReadResult> {
  const { store, connection, signal, trace, onReply } = context;
  const apart = { name: LABEL, folder: folderOf(store, connection), signal };
  // The version is asked once for each program file.
  const memo = `${realPathOf(launch.executable)}@${modifiedAt(launch.executable)}`;
  if (context.memo !== memo) await demandVersion(launch, apart);

  trace(phrase('Started {0}.', launch.executable));
  const ending = await runApart(launch, REQUESTS, apart);
  const answers = ending.output
    .split('\n')
    .flatMap((line) => v.parse(answerSchema, parseJson(line))?.response ?? []);
  const [start, usage] = ['initialize', 'get_usage'].map((id) =>
    answers.find((each) => each.request_id === id),
  );
  if (!usage) throw unanswered(launch, ending);
  if (usage.subtype !== 'success') throw answeredWithError(LABEL, null);
  onReply('get_usage', usage.response);
  return { readings: [dated(parseUsage(usage.response, start?.response?.account), context)], memo };
}

async function demandVersion(launch: Launch, apart: Apart): Promise<void> {
  const { output } = await runApart({ ...launch, args: ['--version'] }, '', apart);
  const version = /^(\d+\.\d+\.\d+)\S* \(Claude Code\)/m.exec(output)?.[1];
  if (version && isVersionBefore(version, FIRST_VERSION)) {
    throw new OutOfReach(
      'too-old',
      'Claude Code {0} is too old to be asked for its usage, which needs {1}. Update it, then refresh.',
      version,
      FIRST_VERSION,
    );
  }
}

function unanswered({ executable }: Launch, { code }: Ending): QuotaError {
  if (code === undefined) return timedOut(LABEL);
  return new QuotaError(
    'server-error',
    '{0} ended before it answered (exit code {1}). Run {2} in a terminal to see why.',
    LABEL,
    code ?? '-',
    executable,
  );
}

/** The same figures so soon after the last may be the cache's, and must not pass for newer than the mod's. */
function dated(reading: IncomingReading, { previous: [before], now }: ReadContext): IncomingReading {
  const figuresOf = ({ groups }: IncomingReading): string =>
    JSON.stringify(groups.flatMap(({ limits }) => limits.map(({ remainingPercent }) => remainingPercent)));
  const mayBeCached =
    before && now - before.readAt < CACHED_FOR && figuresOf(before.reading) === figuresOf(reading);
  return mayBeCached ? { ...reading, measuredAt: before.readAt } : reading;
}

/** Claude Code keeps its sign-in elsewhere once the variable is set, so that is changed only to reach another folder. */
function environmentFor(folder: string | null): Launch['env'] {
  if (folder === null)
    throw new OutOfReach(
      'login-required',
      'This connection has lost its profile’s folder. Connect it again.',
    );
  const [inherited, usual] = [process.env.CLAUDE_CONFIG_DIR, claudeFeed.defaultFolder()];
  const isIt = (other: string): boolean => realPathOf(folderNamed(other)) === realPathOf(folder);
  // It would make the folder, and then be signed out in it.
  if (!isIt(usual) && !existsSync(folder)) {
    throw new OutOfReach('bad-setting', 'The Claude Code profile {0} does not exist. Disconnect it.', folder);
  }
  return {
    ...Object.fromEntries(NOT_INHERITED.map((name) => [name, undefined])),
    CLAUDE_CONFIG_DIR:
      inherited && isIt(inherited) ? folderNamed(inherited) : isIt(usual) ? undefined : folder,
    DISABLE_AUTOUPDATER: '1',
  };
}

function folderOf(store: Store, connection: Connection | null): string {
  return join(store.folder, 'running', connection?.id ?? USAGE_SOURCE);
}
