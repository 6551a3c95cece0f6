import { asQuotaError, Cancelled, causeOf, systemCode } from '../platform/errors';
import { setNetwork } from '../platform/network';
import { VERSION } from '../platform/product';
import { plainLine } from '../platform/text';
import { reportOf } from '../quota/report';
import { show } from './commands/show';
import type { Keys } from './environment/keys';
import { terminalNetwork } from './environment/network';
import { isCommand, parseOptions, type Options } from './options';
import { complain, print, printJson } from './output';
import { Run } from './run';
import { UsageError } from './usage-error';

export async function runCommand(args: string[], keys: Keys): Promise<number> {
  process.stdout.on('error', outputFailed);
  setNetwork(terminalNetwork);
  try {
    return await dispatch(parseOptions(args), keys);
  } catch (error) {
    complain(plainLine(complaintOf(error, args)));
    if (args.includes('--json') && !args.includes('projects')) printJson(reportOf([], Date.now()));
    return error instanceof UsageError ? 2 : 1;
  }
}

function complaintOf(error: unknown, args: string[]): string {
  if (error instanceof Cancelled) return 'Nothing was changed.';
  if (!(error instanceof UsageError)) return asQuotaError(error).message;
  const command = args.slice(0, 1).filter((word) => isCommand(word) && word !== 'help');
  return `${error.message} See ${['quota-glance', ...command, '--help'].join(' ')}.`;
}

function outputFailed(error: unknown): void {
  // A reader that has left, as `| head` or a closed terminal does, is no failure.
  if (['EPIPE', 'EOF', 'EIO', 'ECONNRESET'].includes(systemCode(error) ?? '')) return;
  complain(`The output could not be written (${causeOf(error)}).`);
  process.prependOnceListener('exit', () => (process.exitCode ||= 1));
}

async function dispatch(options: Options, keys: Keys): Promise<number> {
  const { command, words } = options;
  if (command === 'help') return (await import('./commands/help')).help(words[0]);
  if (command === 'feed') throw new UsageError('feed must come before its flags.');
  if (command === 'version') {
    print(VERSION);
    return 0;
  }
  const run = new Run(options);
  if (keys.size > 0) await run.useKeys(keys);
  switch (command) {
    case 'show':
      if (options.watch) return (await import('./commands/watch')).watch(run);
      return options.line ? (await import('./commands/line')).line(run) : show(run);
    case 'read-due':
      return (await import('./commands/line')).readDue(run);
    case 'check':
      return (await import('./commands/check')).check(run);
    case 'wait':
      return (await import('./commands/wait')).wait(run);
    case 'connect':
      return (await import('./commands/connect')).connect(run);
    case 'disconnect':
      return (await import('./commands/connect')).disconnect(run);
    case 'reserve':
      return (await import('./commands/reserve')).reserve(run);
    case 'projects':
      return (await import('./commands/projects')).projects(run);
    case 'provider':
      return (await import('./commands/provider')).provider(run);
    case 'forget':
      return (await import('./commands/forget')).forget(run);
    case 'mcp':
      return (await import('./commands/mcp')).serve(run);
    case 'doctor':
      return (await import('./commands/doctor')).doctor(run);
  }
}
