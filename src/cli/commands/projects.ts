/** `quota-glance projects`: says where the quota went. */
import type { Reader } from '../../monitor/reader';
import { plainLine } from '../../platform/text';
import { Profiles } from '../../profiles/profiles';
import { RECORDS, type Tool } from '../../profiles/tool';
import { usesOf } from '../../projects/query';
import { recordingOf } from '../../projects/state';
import { takeSpool } from '../../projects/take';
import { DIMENSIONS, type Dimension } from '../../quota/breakdown';
import type { AccountUse } from '../../quota/spending';
import { spendingReportOf } from '../../quota/spending-report';
import type { Scene } from '../../view/scene';
import { caveatsOf, recordingNoticesOf } from '../../view/spending';
import { spendingCsv } from '../../view/spending-csv';
import { spendingLines } from '../drawing/spending-table';
import type { Options } from '../options';
import { print, printJson, printProse } from '../output';
import type { Run } from '../run';
import { toolNamed, toolsWith } from '../subjects/tools';
import { UsageError } from '../usage-error';
import { turnOff, turnOn } from './recording';

const LISTING_FLAGS = ['by', 'since', 'json', 'csv'] as const;

export async function projects(run: Run): Promise<number> {
  const { options, store } = run;
  const named = (name: string): Tool => toolNamed(name, RECORDS, 'cannot be recorded', run);
  // "projects claude off" is taken too, since that is the order which reserve has.
  const change = options.words.find((word) => word === 'on' || word === 'off');
  const [name, extra] = options.words.filter((word) => word !== change);
  if (extra !== undefined)
    throw new UsageError(`projects takes one tool, or on or off and a tool, not '${extra}'.`);
  if (!change) {
    if (options.yes) throw new UsageError('--yes goes only with projects on or off.');
    await list(name === undefined ? toolsWith(RECORDS, run) : [named(name)], run);
    return 0;
  }

  const stray = LISTING_FLAGS.find((flag) => options[flag] !== undefined);
  if (stray) throw new UsageError(`--${stray} does not go with projects ${change}.`);
  if (name === undefined)
    throw new UsageError(`projects ${change} needs a tool: ${namesOf(toolsWith(RECORDS, run))}.`);
  const profile = new Profiles(named(name), store).own();
  await run.doChores();
  await (change === 'on' ? turnOn : turnOff)(profile, run);
  return 0;
}

async function list(tools: Tool[], run: Run): Promise<void> {
  const { options, store } = run;
  const by = dimensionIn(options);
  const reader = run.reader();
  const isAsked = (provider: string): boolean => tools.some((tool) => tool.provider === provider);
  await readFigures(reader, isAsked, run);
  await takeSpool(reader.channels(), store);
  await run.doChores();

  const entries = reader.entries().filter(({ channel }) => isAsked(channel.provider.id));
  const scene = run.scene(entries);
  const query = {
    now: scene.now,
    since: options.since,
    startOfDay: scene.locale.startOfDay,
    keepsEveryTask: by === 'task',
  };
  const uses = usesOf(scene.all, entries, store, query);
  if (options.json) printJson(spendingReportOf(uses, by));
  else if (options.csv) process.stdout.write(spendingCsv(spendingReportOf(uses, by)));
  else if (uses.length > 0) printTables(uses, by, scene);
  else
    printProse([
      `Nothing has been recorded. To begin, run: quota-glance projects on ${tools.length > 1 ? 'TOOL' : namesOf(tools)}`,
    ]);
}

function dimensionIn({ by = 'project', json, csv }: Options): Dimension {
  if (json && csv) throw new UsageError('Choose --json or --csv, not both.');
  const dimension = DIMENSIONS.find((each) => each === by);
  if (!dimension) throw new UsageError(`--by takes project, model, task or day, not '${by}'.`);
  return dimension;
}

/** A request has no share until the account's figure has been read after it. */
async function readFigures(
  reader: Reader,
  isAsked: (provider: string) => boolean,
  { store }: Run,
): Promise<void> {
  const reads = reader.entries().map(async ({ channel, recorded, state }) => {
    if (!recorded?.isOn || !isAsked(channel.provider.id)) return;
    const { lookedAt, state: recording } = recordingOf(recorded.profile, state, store, Date.now());
    // A tool that would not run the recorder is asked again, since the user may have trusted it since.
    const since = recording === 'not-recording' ? Date.now() : lookedAt;
    await reader.read(
      channel,
      since !== null && since > state.attemptedAt ? { kind: 'manual', since } : { kind: 'due' },
    );
  });
  await Promise.all(reads);
}

function printTables(uses: AccountUse[], by: Dimension, scene: Scene): void {
  uses.forEach((use, index) => {
    print((index > 0 ? '\n' : '') + spendingLines(use, by, scene).join('\n'));
    printProse(recordingNoticesOf(use, scene).map(({ text }) => `  ${plainLine(text)}`));
  });
  const caveats = [...new Set(uses.flatMap(caveatsOf))];
  if (caveats.length > 0) printProse(['', ...caveats]);
}

function namesOf(tools: Tool[]): string {
  return tools.map(({ name }) => name).join(' or ');
}
