/**
 * The plugin that stops Claude Code. Starting a program takes too long for every request, so it only looks whether any
 * figure may be at the reserve. If one may be, `quota-glance guard` decides. If anything fails, the request goes.
 */
import type { Stop } from '../../../reserve/gate';
import type { StoredReading } from '../../../store/accounts';
import type { StoredReserve } from '../../../store/reserves';
import type { Claude, On, RateLimit, Step } from '../plugin-api';

export interface GuardPaths {
  reserve: string;
  signOfLife: string;
  /** The stored readings: Claude Code's own reports, and its usage. */
  reported: string;
  usage: string;
  /** Runs `quota-glance guard claude`, from the folder `cwd`. */
  command: string[];
  cwd: string;
}
declare const PATHS: GuardPaths;

interface Note {
  at: number;
  profile: string | undefined;
  rateLimits: RateLimit[];
}

interface Figure {
  id: string;
  left: number;
  resetsAt: number | null;
  at: number;
}

type Decision = 'go' | 'stop' | 'unattended';

const [STOP, USE] = ['Stop', 'Use the reserve'];
const MINUTE = 60_000;

/** When this conversation's figures came. Claude Code keeps them however old they are, and does not date them. */
let measuredAt: number | null = null;
let usageAskedAt = 0;
/** What Quota Glance last let pass, so that it is not asked the same again. */
let cleared: string | null = null;
/** Subagents share one question, and its answer holds until the next turn. */
let decision: Promise<Decision> | null = null;

async function readJson<Content>($: Claude, path: string): Promise<Content | null> {
  try {
    return JSON.parse(await $.fs.read(path)) as Content;
  } catch {
    return null;
  }
}

/** Reads the reserve, and leaves the sign that Claude Code runs this plugin. */
async function lookAtReserve($: Claude): Promise<StoredReserve | null> {
  const reserve = await readJson<StoredReserve>($, PATHS.reserve);
  if (reserve) await $.fs.write(PATHS.signOfLife, '').catch(() => null);
  return reserve;
}

async function ownNote($: Claude): Promise<Note | null> {
  const [profile, { rateLimits }] = await Promise.all([$.env.get('CLAUDE_CONFIG_DIR'), $.session.usage()]);
  return measuredAt === null ? null : { at: measuredAt, profile, rateLimits };
}

function figuresOfNote(note: Note | null): Figure[] {
  if (!note) return [];
  return note.rateLimits.map(({ kind, percentUsed, resetsAt = '' }) => ({
    id: kind,
    left: 100 - percentUsed,
    resetsAt: Date.parse(resetsAt) || null,
    at: note.at,
  }));
}

function figuresOfReading(stored: StoredReading | null): Figure[] {
  if (!stored?.reading) return [];
  return stored.reading.groups
    .flatMap(({ limits }) => limits)
    .map(({ id, remainingPercent, resetsAt }) => ({
      id,
      left: remainingPercent ?? 100,
      resetsAt,
      at: stored.readAt,
    }));
}

function mayBeReached({ id, left, resetsAt }: Figure, { percent, lifts }: StoredReserve): boolean {
  const until = lifts[id] ?? 0;
  const isLifted = until > Date.now() && Math.abs(until - (resetsAt ?? until)) < MINUTE;
  return left < percent + 0.001 && (resetsAt ?? Infinity) > Date.now() && !isLifted;
}

async function tell($: Claude, occasion: 'request' | 'answer' | 'lift', input: object): Promise<Stop | null> {
  const { stdout } = await $.process.run([...PATHS.command, occasion], {
    cwd: PATHS.cwd,
    stdin: JSON.stringify(input),
  });
  return (JSON.parse(stdout) as { stop: Stop | null }).stop;
}

/** Null if the request may go. */
async function stopFor($: Claude, model: string): Promise<Stop | null> {
  const [reserve, reported, usage, note] = await Promise.all([
    lookAtReserve($),
    readJson<StoredReading>($, PATHS.reported),
    readJson<StoredReading>($, PATHS.usage),
    ownNote($),
  ]);
  if (!reserve) return null;
  const figures = [...figuresOfNote(note), ...[reported, usage].flatMap(figuresOfReading)];
  const low = figures.filter((figure) => mayBeReached(figure, reserve));

  const question = JSON.stringify([model, reserve, low]);
  if (low.length > 0 && question !== cleared) {
    const stop = await tell($, 'request', { model, note });
    if (stop) return stop;
    cleared = question;
  } else if (usage && Date.now() - Math.max(usage.reportedAt, usageAskedAt) > 10 * MINUTE) {
    // Only Claude Code's usage shows one model's limit, and with no editor open nobody else would read that.
    usageAskedAt = Date.now();
    tell($, 'request', { model, note }).catch(() => null);
  }
  return null;
}

/** With no editor open, nobody else would store an answer's figures before another conversation needs them. */
async function afterAnswer($: Claude): Promise<void> {
  measuredAt = Date.now();
  const [reserve, note] = await Promise.all([lookAtReserve($), ownNote($)]);
  if (reserve && figuresOfNote(note).some((figure) => mayBeReached(figure, reserve)))
    await tell($, 'answer', { note });
}

async function decide($: Claude, model: string, { reason }: Stop): Promise<Decision> {
  try {
    if ((await $.ui.ask(`${reason} Stop here?`, { header: 'Reserve', options: [STOP, USE] })) !== USE)
      return 'stop';
  } catch {
    return (await $.session.surfaces()).length > 0 ? 'stop' : 'unattended';
  }
  await tell($, 'lift', { model });
  return 'go';
}

/** Null if the request may go, and otherwise the text that ends the turn. */
async function endingFor($: Claude, { model, agentId, index, turnId }: Step): Promise<string | null> {
  if (!agentId && index === 0) decision = null;
  const stop = await stopFor($, model);
  if (!stop) return null;
  const choice = await (decision ??= decide($, model, stop));
  if (choice === 'go') return (decision = null);
  if (agentId) return '';
  // An answer stays in the conversation, where the model can read it. But "claude -p" prints nothing else.
  if (choice === 'unattended') return stop.line;
  $.ui.log(stop.line);
  // After an empty answer Claude Code would tell the model to continue.
  await $.turn.abort({ turnId }).catch(() => null);
  return '';
}

export function register(on: On): void {
  on('turn.step', async function* ($, event, next) {
    const answer = await endingFor($, event).catch(() => (decision = null));
    if (answer === null) {
      const result = yield* next(event);
      if (result?.stopReason) await afterAnswer($).catch(() => null);
      return result;
    }
    if (answer) yield { kind: 'text', index: 0, text: answer };
    yield { kind: 'stop', stopReason: 'end_turn', usage: null };
    return {
      turnId: event.turnId,
      index: event.index,
      answer,
      toolUses: [],
      stopReason: 'end_turn',
      usage: null,
    };
  });

  // The mod reports at this event. A report with no sign of life beside it is from a conversation without the guard.
  on('session.measure', async ($, event, next) => {
    // A cost also changes with a request that brings no limits, so only a change of the limits dates them.
    if (event.changed?.includes('rateLimits')) measuredAt = Date.now();
    await lookAtReserve($);
    return next(event);
  });

  // Compacting is a request too, and a large one.
  on('session.compact', async ($, event, next) => {
    const stop = await $.session
      .model()
      .then((model) => stopFor($, model))
      .catch(() => null);
    if (!stop) return next(event);
    $.ui.log(stop.line);
    // Unlike the log, this reason stays in the conversation.
    return { skip: 'A limit is reached.' };
  });
}
