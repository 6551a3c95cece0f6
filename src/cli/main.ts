import { setTranslator } from '../quota/language';
import { feedCommand } from './feed';
import { takeKeys } from './keys';
import { inTerminalWords } from './wording';

setTranslator(inTerminalWords);
const args = process.argv.slice(2);
const keys = takeKeys();

async function run(): Promise<number> {
  // A status line runs many times a minute, so it loads nothing more.
  if (args[0] === 'feed' && !args.includes('--help')) return feedCommand(args.slice(1));
  if (args[0] === 'uninstall-hook') return (await import('./uninstall')).uninstall();
  return (await import('./command')).runCommand(args, keys);
}

void run().then((code) => (process.exitCode = code));
