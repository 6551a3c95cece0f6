import { NODE_OPTIONS_VARIABLE, SUCCESS_VARIABLE } from '../install/names';
import { asQuotaError } from '../platform/errors';
import { plainLine } from '../platform/text';
import { fillIn, setWording } from '../quota/language';
import { takeKeys } from './environment/keys';
import { feedCommand } from './hooks/feed';
import { remedyInTerminal } from './remedies';

setWording({ translate: fillIn, wordRemedy: remedyInTerminal });
// The editor starts the uninstall step with a flag of its own before our arguments.
const args = process.argv.slice(2).filter((argument) => argument !== '--type=extension-post-uninstall');
const keys = takeKeys();

const { [SUCCESS_VARIABLE]: success, [NODE_OPTIONS_VARIABLE]: nodeOptions } = process.env;
for (const name of [SUCCESS_VARIABLE, NODE_OPTIONS_VARIABLE]) Reflect.deleteProperty(process.env, name);
if (nodeOptions) process.env.NODE_OPTIONS = nodeOptions;

async function run(): Promise<number> {
  // A status line runs many times a minute, so it loads nothing more.
  if (args[0] === 'feed' && !args.includes('--help') && !args.includes('-h'))
    return feedCommand(args.slice(1));
  if (args[0] === 'guard') return (await import('./hooks/guard')).guardCommand(args.slice(1));
  if (args[0] === 'record') return (await import('./hooks/record')).recordCommand(args.slice(1));
  if (args[0] === 'uninstall-hook') return (await import('./hooks/uninstall')).uninstall();
  return (await import('./command')).runCommand(args, keys);
}

process.on('uncaughtException', (error) => {
  console.error(`quota-glance: ${plainLine(asQuotaError(error).message)}`);
  process.exit(1);
});
// Node ends quietly when nothing is left that could settle the run, and that is no success.
process.exitCode = 1;
void run().then((code) => (process.exitCode = code));
if (success) process.on('exit', () => (process.exitCode ||= Number(success)));
