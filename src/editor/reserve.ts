import type { Entry } from '../accounts/entries';
import { canKeepReserve } from '../accounts/reserves';
import { asQuotaError, Cancelled } from '../platform/errors';
import { nameOfFolder } from '../platform/paths';
import { reachedAmong } from '../quota/hold';
import { t } from '../quota/language';
import type { Account } from '../quota/model';
import type { GroupStatus } from '../quota/status';
import { liftReserve } from '../reserve/lift';
import {
  guardedTools,
  profileOfChannel,
  profilesWithReserve,
  type GuardedProfile,
} from '../reserve/profiles';
import { accountTitle } from '../view/names';
import { liftedSentence, reserveNoticesOf, reservePercentIn } from '../view/reserve';
import { groupIn, type Scene } from '../view/scene';
import { confirm, notify, perform, performIn } from './messages';
import { editorPrompts, pick } from './prompts';
import type { Session } from './session';

const SUGGESTED_PERCENT = 10;

export async function keepReserve(account: Account, session: Session): Promise<void> {
  const { store, monitor, bundleFolder } = session;
  const { profile, entry } = await chooseProfile(account, session, ({ channel }) => canKeepReserve(channel));
  const prompts = editorPrompts(session);
  const answer = await prompts.input({
    title: t('Keep a Reserve: {0}', accountTitle(account, session.scene())),
    prompt: t(
      'Stop {0} when a limit has this percentage left. 0 only stops it from going on to paid use.',
      profile.provider.label,
    ),
    value: String(entry.reserve?.percent ?? SUGGESTED_PERCENT),
    validate: (text) => (reservePercentIn(text) === null ? t('Give a percentage from 0 to 99.') : undefined),
  });
  const [percent, connection] = [reservePercentIn(answer), entry.channel.connection];
  if (percent === null || !connection) throw new Cancelled();

  const { ReserveSetup } = await import('../reserve/setup');
  const afterwards = await new ReserveSetup(profile, store).keep(
    percent,
    connection.id,
    prompts,
    bundleFolder,
  );
  // A read also asks the tool whether it would run the guard.
  await monitor.refresh(profile.key);

  void sayOutcome(
    profile,
    `${t('{0} now keeps a reserve of {1}%.', profile.provider.label, percent)} ${afterwards ?? ''}`,
    session.scene(),
  );
}

async function sayOutcome({ key }: GuardedProfile, success: string, scene: Scene): Promise<void> {
  const account = scene.accounts.find(({ reserve }) => reserve?.key === key && reserve.fault);
  const [fault] = account ? reserveNoticesOf(account, scene) : [];
  if (!fault) await notify('information', success.trim());
  else if (await notify('warning', fault.text, fault.action.label)) await performIn(scene, fault.action);
}

export async function offerToConnect({ catalogue }: Session): Promise<void> {
  const labels = guardedTools(catalogue.providers).map(({ provider }) => provider.label);
  const message = t(
    'A reserve can be kept for these tools: {0}. Connect one of them first.',
    labels.join(', '),
  );
  if (await notify('information', message, t('Login'))) await perform('login', null);
}

export async function removeReserve(account: Account, session: Session): Promise<void> {
  const { profile } = await chooseProfile(account, session, ({ reserve }) => reserve !== null);
  await confirm(
    t('Remove the reserve of {0}?', accountTitle(account, session.scene())),
    t('The change to its settings is undone, and it is no longer stopped.'),
    t('Remove'),
  );
  const { ReserveSetup } = await import('../reserve/setup');
  await new ReserveSetup(profile, session.store).remove();
  session.monitor.tick();
}

export function useReserve(account: Account, session: Session): void {
  lift(session.scene().groupsOf(account), session);
}

/** Lifts what these groups have at the reserve by now, for every home that is signed in to their accounts. */
export function lift(groups: GroupStatus[], session: Session): void {
  const { store, monitor } = session;
  const scene = session.scene();
  const reached = reachedAmong(groups.map((group) => groupIn(scene, group)));
  for (const { accountKey, reserve } of monitor.entries) {
    const own = reached.filter(({ group }) => group.account.key === accountKey);
    if (reserve && own.length > 0) liftReserve(store, reserve.key, own, scene.now);
  }
  monitor.tick();
  const sentences = reached.map((each) => liftedSentence(each, scene));
  if (sentences.length > 0) void notify('information', sentences.join(' '));
}

/** Asks only where two homes are signed in to the account. */
async function chooseProfile(
  { key }: Account,
  { monitor, store }: Session,
  applies: (entry: Entry) => boolean,
): Promise<{ profile: GuardedProfile; entry: Entry }> {
  const choices = monitor.entries
    .filter((entry) => entry.accountKey === key && entry.seenBy === 'here' && applies(entry))
    .flatMap((entry) => {
      const profile = profileOfChannel(entry.channel, store);
      return profile ? { label: nameOfFolder(profile.folder), value: { profile, entry } } : [];
    });
  const [first, second] = choices;
  if (!first) throw new Cancelled();
  return second ? pick(t('For which folder?'), choices) : first.value;
}

export async function keepGuardsWorking({ catalogue, store, bundleFolder, log }: Session): Promise<void> {
  for (const profile of profilesWithReserve(guardedTools(catalogue.providers), store)) {
    try {
      const { ReserveSetup } = await import('../reserve/setup');
      await new ReserveSetup(profile, store).upkeep(profile.reserve, bundleFolder);
    } catch (error) {
      log.warn(`${profile.key}: ${asQuotaError(error).message}`);
    }
  }
}
