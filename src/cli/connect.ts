import { loginsAmong, type Channel } from '../accounts/channels';
import type { Prompts } from '../auth/prompts';
import { logIn, logOut, type LoginOptions } from '../connect/logins';
import { foundSources, offersOf } from '../connect/offers';
import { plainLine } from '../platform/text';
import type { Provider, Source } from '../providers/provider';
import { say } from '../quota/language';
import { joinParts } from '../view/format';
import { variableOf } from './keys';
import { UsageError } from './options';
import { complain, print } from './output';
import { terminalPrompts } from './prompts';
import type { Run } from './run';
import { tableForStdout } from './stdout-table';

/** A source that needs no secret, and so no editor. */
interface Target {
  name: string;
  title: string;
  provider: Provider;
  source: Source;
}

export async function connect(run: Run): Promise<number> {
  const { title, provider, source } = targetOf(run);
  const prompts = promptsFor(run);
  // A feed asks by itself, with the change to the tool's settings.
  if (source.kind === 'polled') {
    const detail = source.offer ? say(source.offer.detail) : '';
    await prompts.confirm({ message: `Connect ${title}?`, detail, action: 'Connect' });
  }
  const { id, login } = await logIn(provider, source, prompts, loginOptions(run));
  print(plainLine(login.message ?? `Connected to ${title}.`));

  const reader = run.reader();
  const channel = reader.channels().find(({ key }) => key === id);
  if (channel?.off)
    complain(`${title} is turned off in an editor's settings; quota-glance doctor says which.`);
  else if (channel && source.kind === 'polled') {
    await reader.read(channel, { kind: 'manual', since: run.startedAt });
    print(`\n${tableForStdout(run.scene(reader.entries([channel])))}`);
  }
  return 0;
}

export async function disconnect(run: Run): Promise<number> {
  const target = targetOf(run);
  const logins = loginsAmong(run.reader().channels()).filter(
    ({ provider }) => provider.id === target.provider.id,
  );
  const connected = logins.filter(({ sourceId }) => sourceId === target.source.id);
  if (connected.length === 0) {
    const holder = logins.find(({ connection }) => connection?.editor)?.connection?.editorName;
    const hint = holder ? ` ${holder} holds a login of its own; run “Quota: Logout” there.` : '';
    print(plainLine(`${target.title} is not connected here.${hint}`));
    return 0;
  }

  const prompts = promptsFor(run);
  const channel = await choose(connected, target, prompts, run);
  const name = joinParts(target.title, channel.connection?.account);
  const undoes = target.source.kind === 'fed' ? 'The change to its settings is undone. ' : '';
  const detail = `${undoes}Its stored figures and history are removed, and you stay signed in to it.`;
  await prompts.confirm({ message: `Disconnect ${name}?`, detail, action: 'Disconnect' });
  await logOut(channel, loginOptions(run));
  print(plainLine(`Disconnected ${name}.`));
  return 0;
}

/** The profile that the tool would use in this shell. Any other is taken only on the user's own word. */
async function choose(
  connected: Channel[],
  { title, source }: Target,
  prompts: Prompts,
  run: Run,
): Promise<Channel> {
  const driver = source.kind === 'fed' ? await source.load() : null;
  const [own, rival] = connected.filter(
    ({ connection, home }) =>
      connection && (home?.isOwn ?? driver?.isOwnProfile?.(run.store, connection) ?? true),
  );
  if (own && !rival) return own;

  const choices = connected.map((value) => ({ label: value.connection?.account ?? title, value }));
  if (!run.options.yes) return prompts.pick('Which one is to be disconnected?', choices);
  throw new Error(
    `This shell's environment picks out none of the connected profiles (${choices.map(({ label }) => label).join(', ')}). Point it at one, or leave out --yes and choose.`,
  );
}

/** For someone with no figure yet: the tools that are installed here and could be connected. */
export function suggest(run: Run): void {
  const catalogue = run.catalogue();
  const offers = offersOf(catalogue, foundSources(catalogue), run.store.connections.list());
  const open = offers.filter(({ found, connected, off }) => found && !connected && !off);
  for (const { name, title, source } of targetsIn(catalogue.providers)) {
    if (open.some((offer) => offer.source === source))
      console.error(`${title} is installed here. For its figures, run: quota-glance connect ${name}`);
  }
}

function targetsIn(providers: Provider[]): Target[] {
  return providers.flatMap((provider) =>
    provider.sources.flatMap((source): Target | [] => {
      if (source.kind === 'fed')
        return { name: source.feed.name, title: source.feed.toolLabel, provider, source };
      return source.access === 'opt-in' ? { name: provider.id, title: provider.label, provider, source } : [];
    }),
  );
}

function targetOf(run: Run): Target {
  const { command, id } = run.options;
  const { providers } = run.catalogue();
  const targets = targetsIn(providers);
  const target =
    targets.find(({ name }) => name === id) ?? targets.find(({ provider }) => provider.id === id);
  if (target) return target;

  const names = [...new Set(targets.map(({ name }) => name))].join(', ');
  const other = providers.find((provider) => provider.id === id);
  const variable = other && variableOf(other);
  const reason = other
    ? `. ${other.label} needs a secret: use the editor's Login and Logout${variable ? `, or set ${variable}` : ''}`
    : '';
  throw new UsageError(`'${command}' takes one of: ${names}${reason}`);
}

function promptsFor({ options: { command, yes = false } }: Run): Prompts {
  if (yes || (process.stdin.isTTY && process.stderr.isTTY)) return terminalPrompts(yes);
  throw new UsageError(
    `Nothing was changed: '${command}' asks first, and there is no terminal to ask in. Add --yes to agree`,
  );
}

function loginOptions(run: Run): LoginOptions {
  return { store: run.store, surroundings: run.catalogue().surroundings, bundleFolder: __dirname };
}
