/** `quota-glance reserve`: lists the reserves, or sets, lifts or removes that of this shell's profile. */
import type { Channel } from '../../accounts/channels';
import { entriesUnder } from '../../accounts/entries';
import { guardProblemOf } from '../../doctor/reserve';
import { QuotaError } from '../../platform/errors';
import { nameOfFolder } from '../../platform/paths';
import { plainLine } from '../../platform/text';
import { reachedAmong } from '../../quota/hold';
import { say } from '../../quota/language';
import { liftReserve } from '../../reserve/lift';
import { guardedTools, ownProfile, profilesWithReserve, type GuardedProfile } from '../../reserve/profiles';
import { ReserveSetup } from '../../reserve/setup';
import { liftedSentence, reachedSentences, reservePercentIn } from '../../view/reserve';
import type { Scene } from '../../view/scene';
import { liftCommand } from '../hooks/guard-words';
import { printProse } from '../output';
import { promptsFor } from '../prompts';
import type { Run } from '../run';
import { providerNamed } from '../subjects/provider-names';
import { unknown, UsageError } from '../usage-error';

export async function reserve(run: Run): Promise<number> {
  const [name, word] = run.options.words;
  const profile = name === undefined ? undefined : profileNamed(name, run);
  if (!profile || word === undefined) await list(run, profile);
  else if (word === 'lift') lift(profile, run);
  else if (word === 'off') await remove(profile, run);
  else await keep(profile, word, run);
  return 0;
}

function profileNamed(name: string, { catalogue: { providers }, store }: Run): GuardedProfile {
  const tools = guardedTools(providers);
  const ids = tools.map(({ provider }) => provider.id);
  const named = providerNamed(name, providers);
  const tool = tools.find(({ provider }) => provider === named);
  if (tool) return ownProfile(tool, store);
  if (!named) throw unknown('tool', name, ids);
  throw new UsageError(`${named.label} cannot be stopped at a reserve. Only ${ids.join(' and ')} can.`);
}

async function list(run: Run, only: GuardedProfile | undefined): Promise<void> {
  const profiles = profilesWithReserve(guardedTools(run.catalogue.providers), run.store).filter(
    ({ key }) => !only || key === only.key,
  );
  if (profiles.length === 0) {
    const example = `quota-glance reserve ${only?.provider.id ?? 'TOOL'} 10`;
    return printProse([`No reserve is set. To keep 10% of each limit, run: ${example}`]);
  }
  for (const profile of profiles) await describe(profile, profile.reserve.percent, run);
}

async function describe(profile: GuardedProfile, percent: number, run: Run): Promise<void> {
  const reader = run.reader();
  const channel = reader.channels().find(({ key }) => key === profile.key);
  // A read also asks the tool whether it would run the guard.
  if (channel) await reader.read(channel, { kind: 'manual', since: run.startedAt });
  const entries = entriesUnder(profile.key, reader.entries());
  const [entry] = entries;
  const problem = entry && guardProblemOf(entry, run.store);
  const fault = entry ? problem && say(problem) : whyUnread(profile, channel);
  const details = [...(fault ? [fault] : []), ...standingOf(profile, run.scene(entries))];
  printProse([
    `${titleOf(profile)}: ${percent}% reserve, ${fault ? 'not in force' : 'in force'}.`,
    ...details.map((detail) => `  ${plainLine(detail)}`),
  ]);
}

function whyUnread({ provider }: GuardedProfile, channel: Channel | undefined): string {
  return channel?.off
    ? 'It is turned off in an editor’s settings; quota-glance doctor says which.'
    : `It is not connected. Run: quota-glance connect ${provider.id}`;
}

function standingOf(profile: GuardedProfile, scene: Scene): string[] {
  const [reached] = reachedAmong(scene.groups);
  return [
    ...(reached ? [`${reachedSentences(reached, scene)} To go on, run: ${liftCommand(profile)}`] : []),
    ...scene.groups.flatMap((group) =>
      group.limits.flatMap((status) =>
        status.reserve === 'lifted' ? liftedSentence({ group, status }, scene) : [],
      ),
    ),
  ];
}

async function keep(profile: GuardedProfile, word: string, run: Run): Promise<void> {
  const percent = reservePercentIn(word);
  if (percent === null)
    throw new UsageError(`reserve takes a percentage from 0 to 99, off or lift, not '${word}'.`);
  const { connection } =
    run
      .reader()
      .channels()
      .find(({ key }) => key === profile.key) ?? {};
  if (!connection) {
    const message = '{0} is not connected, so nothing is known of its limits. Run: quota-glance connect {1}';
    throw new QuotaError('login-required', message, titleOf(profile), profile.provider.id);
  }
  const prompts = promptsFor(run.options);
  const afterwards = await new ReserveSetup(profile, run.store).keep(
    percent,
    connection.id,
    prompts,
    __dirname,
  );
  await describe(profile, percent, run);
  if (afterwards) printProse([`  ${afterwards}`]);
}

async function remove(profile: GuardedProfile, run: Run): Promise<void> {
  const [setup, title] = [new ReserveSetup(profile, run.store), titleOf(profile)];
  if (!setup.isSet()) return printProse([`${title} has no reserve.`]);
  const detail = 'The change to its settings is undone, and it is no longer stopped.';
  await promptsFor(run.options).confirm({
    message: `Remove the reserve of ${title}?`,
    detail,
    action: 'Remove',
  });
  await setup.remove();
  printProse([`Removed the reserve of ${title}.`]);
}

function lift(profile: GuardedProfile, run: Run): void {
  if (!run.store.reserves.read(profile.key)) return printProse([`${titleOf(profile)} has no reserve.`]);
  const scene = run.scene(entriesUnder(profile.key, run.reader().entries()));
  const reached = reachedAmong(scene.groups);
  if (reached.length === 0)
    return printProse([`Nothing of ${titleOf(profile)} is stopped at its reserve, so nothing was lifted.`]);
  liftReserve(run.store, profile.key, reached, scene.now);
  printProse(reached.map((each) => plainLine(liftedSentence(each, scene))));
}

function titleOf({ provider, folder }: GuardedProfile): string {
  return plainLine(`${provider.label} (${nameOfFolder(folder)})`);
}
