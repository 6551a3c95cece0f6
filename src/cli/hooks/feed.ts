import { writeSync } from 'node:fs';
import { NESTED } from '../../feed/feed';
import { ingest } from '../../feed/ingest';
import { feedLine } from '../../feed/line';
import { Profiles, type Profile } from '../../feed/profiles';
import { earlierCommand, statusLineChangesIn } from '../../feed/status-line-change';
import { LAUNCHER_VARIABLE, launcherFile } from '../../install/names';
import { asQuotaError } from '../../platform/errors';
import { textOf } from '../../platform/files';
import { MAX_INPUT_BYTES, parseJson, tooLarge } from '../../platform/json';
import { maskedLog, type Log } from '../../platform/log';
import { storeFolder } from '../../platform/paths';
import { decodeText } from '../../platform/text';
import { FED_SOURCES } from '../../providers';
import { SECOND } from '../../quota/time';
import { Store } from '../../store/store';

const INPUT_DEADLINE = SECOND;

/** `quota-glance feed <name>`. A tool's launcher runs a copy of this program with the same arguments. */
export async function feedCommand(args: string[]): Promise<number> {
  const feeds = FED_SOURCES.map(({ feed }) => feed);
  const [name, ...rest] = args.filter((argument) => argument !== '--debug');
  // Only on request, since the tool could show a complaint in place of its status line.
  const log = args.includes('--debug') ? maskedLog((_level, message) => console.error(message)) : undefined;
  const feed = feeds.find((each) => each.name === name);
  if (!feed || rest.length > 0) {
    const names = feeds.map((each) => each.name).join(', ');
    process.stderr.write(`quota-glance: 'feed' takes one of: ${names}. See quota-glance feed --help.\n`);
    return 2;
  }
  await runFeed(new Profiles(feed, new Store(storeFolder(), log)), log);
  return 0;
}

/** Whatever goes wrong, this ends soon and reports only to the log. */
async function runFeed(profiles: Profiles, log?: Log): Promise<void> {
  const { feed, store } = profiles;
  const launcher = process.env[LAUNCHER_VARIABLE] ?? feed.name;
  const earlier = process.env[NESTED] ? null : earlierCommand(statusLineChangesIn(store).read(launcher));
  const chained = earlier
    ? (await import('../../feed/earlier-command')).runEarlierCommand(
        earlier,
        feed.deadlineMs - performance.now(),
      )
    : null;
  try {
    const bytes = await readInput(feed.toolLabel);
    const now = Date.now();
    const input = feed.parse(parseJson(decodeText(bytes).text), now);
    const reading = ingest(profiles, reportingProfile(profiles.named(launcher), profiles), input, now);
    if (!chained && reading) writeSync(1, `${feedLine(reading, now)}\n`);
  } catch (error) {
    log?.warn(asQuotaError(error).message);
  }
  await chained;
  process.stdin.destroy();
}

/**
 * The profile whose tool is reporting. It may not be the launcher's, since profiles can share or copy their settings.
 */
function reportingProfile(launched: Profile, profiles: Profiles): Profile {
  const { feed, folderFromEnvironment } = profiles;
  if (!feed.profileVariable) return launched;
  profiles.settleFirst();
  const profile = profiles.own();
  if (folderFromEnvironment !== null || profile.name === launched.name) return profile;
  return textOf(profile.settingsFile)?.includes(launcherFile(launched.name)) ? profile : launched;
}

function readInput(sender: string): Promise<Buffer> {
  return new Promise((resolve, reject) => {
    const chunks: Buffer[] = [];
    let size = 0;
    const finish = (): void => {
      clearTimeout(timer);
      process.stdin.off('data', collect);
      if (size > MAX_INPUT_BYTES) reject(tooLarge(sender));
      else resolve(Buffer.concat(chunks));
    };
    const collect = (chunk: Buffer): void => {
      size += chunk.length;
      if (size > MAX_INPUT_BYTES) finish();
      else chunks.push(chunk);
    };
    const timer = setTimeout(finish, INPUT_DEADLINE);
    process.stdin.on('data', collect).on('end', finish).on('error', finish);
  });
}
