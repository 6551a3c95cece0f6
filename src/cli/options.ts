import { parseArgs } from 'node:util';
import { messageOf } from '../platform/errors';
import { SECOND } from '../quota/time';

export const USAGE = `Usage: quota-glance [--json | --line] [--watch] [--refresh] [--provider ID]
       quota-glance check [--provider ID] [--group ID] [--min PERCENT] [--paid]
       quota-glance wait [--provider ID] [--group ID] [--min PERCENT] [--paid]
                         [--timeout SECONDS]
       quota-glance connect|disconnect ID [--yes]
       quota-glance mcp
       quota-glance doctor [--replies]
       quota-glance feed claude|agy

Shows how much AI quota is left, from readings shared with the editor extension.

  --json          Print JSON instead of a table
  --line          Print the status bar's text, at once, for tmux or a prompt
  --watch         Keep the table, line or JSON current
  --refresh       Read now, whatever is stored (Retry-After still holds)
  --provider ID   Only this provider, even if it is not connected or is off
  --debug         Log each step to stderr
  -h, --help      Show this help
  -v, --version   Show the version

  check           Say whether a group is usable, with at least --min left;
                  --paid lets credits count once the plan is spent
  wait            Sleep until one is
  connect         Start reading claude, claude-usage, agy, codex or copilot;
                  --yes agrees
  disconnect      Undo that
  mcp             Serve the get_quota tool to a coding agent, on stdio
  doctor          Try each source and say what happened, for a bug report;
                  --replies shows what each answered, masked
  feed            Store the quota figures in a tool's status-line JSON

QUOTA_GLANCE_KEY_<ID> gives a provider's API key. It is never stored.

Exit code: 0 with a reading, stale or not; 1 with none; 2 on wrong usage.
check gives 0 for yes, 3 for no and 1 for not known; wait gives 3 at its
timeout, and 1 at once where waiting cannot help.
`;

const FLAGS = {
  json: { type: 'boolean' },
  line: { type: 'boolean' },
  watch: { type: 'boolean' },
  refresh: { type: 'boolean' },
  provider: { type: 'string' },
  group: { type: 'string' },
  min: { type: 'string' },
  paid: { type: 'boolean' },
  timeout: { type: 'string' },
  yes: { type: 'boolean', short: 'y' },
  replies: { type: 'boolean' },
  debug: { type: 'boolean' },
  help: { type: 'boolean', short: 'h' },
  version: { type: 'boolean', short: 'v' },
} as const;

/** The flags that each command takes beside `--debug`. */
const COMMANDS = {
  show: ['json', 'line', 'watch', 'refresh', 'provider'],
  check: ['json', 'refresh', 'provider', 'group', 'min', 'paid'],
  wait: ['json', 'provider', 'group', 'min', 'paid', 'timeout'],
  connect: ['yes'],
  disconnect: ['yes'],
  mcp: ['provider'],
  doctor: ['json', 'refresh', 'provider', 'replies'],
  // What `--line` leaves running behind it.
  'read-due': ['provider'],
} satisfies Record<string, (keyof typeof FLAGS)[]>;

export class UsageError extends Error {}

type Parsed = ReturnType<typeof parseArgs<{ options: typeof FLAGS; allowPositionals: true }>>;

export interface Options extends Omit<Parsed['values'], 'min' | 'timeout'> {
  command: keyof typeof COMMANDS | 'help' | 'version';
  /** What to connect or disconnect. */
  id?: string;
  minPercent?: number;
  timeoutMs?: number;
}

export function parseOptions(args: string[]): Options {
  const { values, positionals } = parse(args);
  if (values.help) return { command: 'help' };
  if (values.version) return { command: 'version' };

  const [command = 'show', ...rest] = positionals;
  const id = command === 'connect' || command === 'disconnect' ? rest.shift() : undefined;
  if (!isCommand(command) || rest.length > 0)
    throw new UsageError(`Unknown command '${positionals.join(' ')}'`);
  const allowed: string[] = ['debug', ...COMMANDS[command]];
  const stray = Object.keys(values).find((flag) => !allowed.includes(flag));
  if (stray) throw new UsageError(`--${stray} goes only with ${commandsTaking(stray)}`);
  if (values.line && (values.json ?? values.refresh))
    throw new UsageError('--line goes with neither --json nor --refresh');

  const { min, timeout, ...flags } = values;
  return {
    ...flags,
    command,
    id,
    minPercent: numberIn(min?.replace(/%$/, '') ?? '0', 100, '--min takes a percentage from 0 to 100'),
    timeoutMs:
      timeout === undefined
        ? undefined
        : numberIn(timeout, Infinity, '--timeout takes a number of seconds') * SECOND,
  };
}

function parse(args: string[]): Parsed {
  try {
    return parseArgs({ args, options: FLAGS, allowPositionals: true });
  } catch (error) {
    throw new UsageError(messageOf(error).replace(/\.\s+To specify.*|\.$/s, ''));
  }
}

function isCommand(word: string): word is keyof typeof COMMANDS {
  return Object.hasOwn(COMMANDS, word);
}

function commandsTaking(flag: string): string {
  return Object.entries<string[]>(COMMANDS)
    .flatMap(([name, flags]) => (flags.includes(flag) && name !== 'read-due' ? name : []))
    .map((name) => (name === 'show' ? 'plain quota-glance' : name))
    .join(' or ');
}

function numberIn(text: string, most: number, complaint: string): number {
  if (!/^\d*\.?\d+$/.test(text) || Number(text) > most) throw new UsageError(`${complaint}, not '${text}'`);
  return Number(text);
}
