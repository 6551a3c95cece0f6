/** `quota-glance feed <name>`. A tool's launcher runs a copy of this bundle with the same arguments. */
import { runFeed } from '../feed/run';
import { maskedLog } from '../platform/log';
import { storeFolder } from '../platform/paths';
import { FEEDS } from '../providers/feeds';
import { Store } from '../store/store';

const args = process.argv.slice(3);
const [name, ...rest] = args.filter((argument) => argument !== '--debug');
// Only on request, since the tool could show a complaint in place of its status line.
const log = args.includes('--debug') ? maskedLog((_level, message) => console.error(message)) : undefined;
const feed = FEEDS.find((each) => each.name === name);
if (feed && rest.length === 0) {
  void runFeed(feed, new Store(storeFolder(), log), log);
} else {
  const names = FEEDS.map((each) => each.name).join(', ');
  process.stderr.write(`quota-glance: 'feed' takes one of: ${names}. See quota-glance --help.\n`);
  process.exitCode = 2;
}
