import { Cancelled, messageOf } from '../platform/errors';
import { setNetwork } from '../platform/network';
import { VERSION } from '../platform/product';
import { plainLine } from '../platform/text';
import { reportOf } from '../quota/report';
import type { Keys } from './keys';
import { terminalNetwork } from './network';
import { parseOptions, USAGE, UsageError, type Options } from './options';
import { complain, print, printJson } from './output';
import { Run } from './run';
import { show } from './show';

export async function runCommand(args: string[], keys: Keys): Promise<number> {
  // A closed pipe, as after `| head`, is no error.
  process.stdout.on('error', () => undefined);
  setNetwork(terminalNetwork);
  try {
    return await dispatch(parseOptions(args), keys);
  } catch (error) {
    const cause = error instanceof Cancelled ? 'Nothing was changed.' : plainLine(messageOf(error));
    complain(error instanceof UsageError ? `${cause}. See quota-glance --help.` : cause);
    if (args.includes('--json')) printJson(reportOf([], Date.now()));
    return error instanceof UsageError ? 2 : 1;
  }
}

async function dispatch(options: Options, keys: Keys): Promise<number> {
  if (options.command === 'help' || options.command === 'version') {
    print(options.command === 'help' ? USAGE.trimEnd() : VERSION);
    return 0;
  }
  const run = new Run(options);
  if (keys.size > 0) await run.useKeys(keys);
  switch (options.command) {
    case 'show':
      if (options.watch) return (await import('./watch')).watch(run);
      return options.line ? (await import('./line')).line(run) : show(run);
    case 'read-due':
      return (await import('./line')).readDue(run);
    case 'check':
      return (await import('./check')).check(run);
    case 'wait':
      return (await import('./wait')).wait(run);
    case 'connect':
      return (await import('./connect')).connect(run);
    case 'disconnect':
      return (await import('./connect')).disconnect(run);
    case 'mcp':
      return (await import('./mcp')).serve(run);
    case 'doctor':
      return (await import('./doctor')).doctor(run);
  }
}
