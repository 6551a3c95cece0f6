/**
 * The plugin that stops Claude Code. Starting a program takes too long for every request, so it only looks whether any
 * figure may be at the reserve. If one may be, the installed CLI decides.
 */

export interface GuardPaths {
  reserve: string;
  /** The stored readings: Claude Code's own reports, and its usage. */
  reported: string;
  usage: string;
  /** Runs `quota-glance guard claude`, from the folder `cwd`. */
  command: string[];
  cwd: string;
}

export function guardScript(paths: GuardPaths): string {
  return `// Before each request, this stops Claude Code if your reserve is reached. It reads no conversation.
// If anything in it fails, the request goes.
const PATHS = ${JSON.stringify(paths, null, 2)};
const [STOP, USE] = ['Stop', 'Use the reserve'];
const MINUTE = 60000;

let reserve = null;
// When this conversation's figures came. Claude Code keeps them, however old they are.
let answeredAt = null;
let usageAskedAt = 0;
// What Quota Glance last let pass, so that it is not asked the same again.
let cleared = null;
// Subagents share one question, and its answer holds until the next turn.
let decision = null;

async function readJson($, path) {
  try {
    return JSON.parse(await $.fs.read(path));
  } catch {
    return null;
  }
}

async function ownNote($) {
  const [profile, { rateLimits }] = await Promise.all([$.env.get('CLAUDE_CONFIG_DIR'), $.session.usage()]);
  return { at: answeredAt ?? Date.now(), profile, rateLimits };
}

const figuresOfNote = (note) =>
  note.rateLimits.map(({ kind, percentUsed, resetsAt }) => ({
    id: kind,
    left: 100 - percentUsed,
    resetsAt: Date.parse(resetsAt) || null,
    at: note.at,
  }));

const figuresOfReading = (stored) =>
  (stored?.reading?.groups ?? [])
    .flatMap(({ limits }) => limits)
    .map(({ id, remainingPercent, resetsAt }) => ({ id, left: remainingPercent ?? 100, resetsAt, at: stored.readAt }));

function mayBeReached({ id, left, resetsAt }) {
  const until = reserve.lifts?.[id] ?? 0;
  const isLifted = until > Date.now() && Math.abs(until - (resetsAt ?? until)) < MINUTE;
  return left < reserve.percent + 0.001 && (resetsAt ?? Infinity) > Date.now() && !isLifted;
}

async function tell($, occasion, input) {
  const options = { cwd: PATHS.cwd, stdin: JSON.stringify(input) };
  return JSON.parse((await $.process.run([...PATHS.command, occasion], options)).stdout).stop;
}

// Null if the request may go.
async function stopFor($, model) {
  const [kept, reported, usage, note] = await Promise.all([
    readJson($, PATHS.reserve),
    readJson($, PATHS.reported),
    readJson($, PATHS.usage),
    ownNote($),
  ]);
  reserve = kept;
  if (!reserve) return null;
  const low = [...figuresOfNote(note), ...[reported, usage].flatMap(figuresOfReading)].filter(mayBeReached);

  const question = JSON.stringify([model, reserve, low]);
  if (low.length > 0 && question !== cleared) {
    const stop = await tell($, 'request', { model, note });
    if (stop) return stop;
    cleared = question;
  } else if (usage && Date.now() - Math.max(usage.reportedAt, usageAskedAt) > 10 * MINUTE) {
    // Only its usage shows one model's limit, and with no editor open nobody else would read that.
    usageAskedAt = Date.now();
    tell($, 'request', { model, note }).catch(() => null);
  }
  return null;
}

// With no editor open, nobody else would store these figures before another conversation needs them.
async function afterAnswer($) {
  answeredAt = Date.now();
  const note = await ownNote($);
  if (reserve && figuresOfNote(note).some(mayBeReached)) await tell($, 'answer', { note });
}

async function decide($, model, { reason }) {
  try {
    if ((await $.ui.ask(reason + ' Stop here?', { header: 'Reserve', options: [STOP, USE] })) !== USE) return 'stop';
  } catch {
    return (await $.session.surfaces()).length > 0 ? 'stop' : 'unattended';
  }
  await tell($, 'lift', { model });
  return 'go';
}

// Null if the request may go, and otherwise the text that ends the turn.
async function endingFor($, { model, agentId, index, turnId }) {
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

export function register(on) {
  on('turn.step', async function* ($, event, next) {
    const answer = await endingFor($, event).catch(() => (decision = null));
    if (answer === null) {
      const result = yield* next(event);
      if (result?.stopReason) await afterAnswer($).catch(() => null);
      return result;
    }
    if (answer) yield { kind: 'text', index: 0, text: answer };
    yield { kind: 'stop', stopReason: 'end_turn', usage: null };
    return { turnId: event.turnId, index: event.index, answer, toolUses: [], stopReason: 'end_turn', usage: null };
  });

  // Compacting is a request too, and a large one.
  on('session.compact', async ($, event, next) => {
    const stop = await $.session.model().then((model) => stopFor($, model)).catch(() => null);
    if (!stop) return next(event);
    $.ui.log(stop.line);
    // Unlike the log, this reason stays in the conversation.
    return { skip: 'A limit is reached.' };
  });
}
`;
}
