import { loginsAmong, type Channel } from '../accounts/channels';
import type { Prompts } from '../auth/prompts';
import { logIn, logOut, type LoginOptions } from '../connect/logins';
import { foundSources, offersOf } from '../connect/offers';
import { strayChannels } from '../connect/strays';
import { plainLine } from '../platform/text';
import type { Provider, Source } from '../providers/provider';
import { say } from '../quota/language';
import { joinParts } from '../view/format';
import { variableOf } from './keys';
import { UsageError } from './options';
import { ownProfileOf } from './own-accounts';
import { complain, print } from './output';
import { terminalPrompts } from './prompts';
import type { Run } from './run';
import { tableForStdout } from './table';

/** A source that needs no secret, and so no editor. */
interface Target {
  name: string;
  title: string;
  provider: Provider;
  source: Source;
  /** Connecting changes the tool's settings, and the figures come when the tool sends them. */
  isFed: boolean;
}

export async function connect(run: Run): Promise<number> {
  const { title, provider, source, isFed } = targetOf(run);
  const prompts = promptsFor(run);
  // A tool that reports to us has a question of its own, which shows the change to its settings.
  if (!isFed) {
    const detail = source.offer ? say(source.offer.caution ?? source.offer.detail) : '';
    await prompts.confirm({ message: `Connect ${title}?`, detail, action: 'Connect' });
  }
  const { id, login } = await logIn(provider, source, prompts, loginOptions(run));
  print(plainLine(login.message ?? `Connected to ${title}.`));

  const reader = run.reader();
  const channel = reader.channels().find(({ key }) => key === id);
  if (channel?.off)
    complain(`${title} is turned off in an editor's settings; quota-glance doctor says which.`);
  else if (channel && !isFed) {
    await reader.read(channel, { kind: 'manual', since: run.startedAt });
    print(`\n${tableForStdout(run.scene(reader.entries([channel])))}`);
  }
  const addOn = channel?.feed?.addOn?.source;
  if (addOn && !run.store.connections.list().some((each) => each.source === addOn))
    console.error(
      `${title} does not report every limit. To ask it for the rest, run: quota-glance connect ${addOn}`,
    );
  return 0;
}

export async function disconnect(run: Run): Promise<number> {
  const target = targetOf(run);
  const logins = [...loginsAmong(run.reader().channels()), ...strayChannels(run.catalogue, run.store)].filter(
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
  const undoes = target.isFed ? 'The change to its settings is undone. ' : '';
  const detail = `${undoes}Its stored figures are removed, and so is any history that no other connection shares. You stay signed in to it.`;
  await prompts.confirm({ message: `Disconnect ${name}?`, detail, action: 'Disconnect' });
  await logOut(channel, loginOptions(run));
  print(plainLine(`Disconnected ${name}.`));
  return 0;
}

/** The profile that the tool would use in this shell. If that is not connected, the user must choose one. */
async function choose(
  connected: Channel[],
  { title, provider }: Target,
  prompts: Prompts,
  run: Run,
): Promise<Channel> {
  const profile = ownProfileOf(provider.id, run.store);
  const [own, rival] = connected.filter(
    ({ key, home, accountKey }) =>
      home?.isOwn ?? (!profile || profile.connectionId === key || profile.accountKey === accountKey),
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
  const { catalogue } = run;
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
      const feed = source.kind === 'fed' ? source.feed : null;
      const names =
        source.addsTo && source.offer
          ? { name: source.id, title: say(source.offer.title) }
          : { name: feed?.name ?? provider.id, title: feed?.toolLabel ?? provider.label };
      return source.access === 'opt-in' ? { ...names, provider, source, isFed: feed !== null } : [];
    }),
  );
}

function targetOf(run: Run): Target {
  const { command, id } = run.options;
  const { providers } = run.catalogue;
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
  return { store: run.store, surroundings: run.catalogue.surroundings, bundleFolder: __dirname };
}
