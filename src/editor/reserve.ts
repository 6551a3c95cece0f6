import type { Entry } from '../accounts/entries';
import { guardedProfileOf } from '../accounts/reserves';
import { Cancelled } from '../platform/errors';
import { nameOfFolder } from '../platform/paths';
import { toolsOf } from '../profiles/profiles';
import { canHave, RESERVE, type Profile } from '../profiles/tool';
import { reachedAmong } from '../quota/hold';
import { t } from '../quota/language';
import type { Account } from '../quota/model';
import type { GroupStatus } from '../quota/status';
import { liftReserve } from '../reserve/lift';
import { joinParts } from '../view/format';
import { accountTitle } from '../view/names';
import { liftedSentence, reserveWordsOf } from '../view/reserve';
import { groupIn, type Scene } from '../view/scene';
import { confirm, notify, perform, performIn } from './messages';
import { editorPrompts, pick } from './prompts';
import { askForTerms } from './reserve-terms';
import type { Session } from './session';

export async function keepReserve(account: Account, session: Session): Promise<void> {
  const { store, monitor } = session;
  const { profile, entry } = await chooseProfile(account, session, () => true);
  const prompts = editorPrompts(session);
  const title = t('Keep a Reserve: {0}', accountTitle(account, session.scene()));
  const terms = await askForTerms(title, entry.reserve, prompts);
  await (await import('../reserve/keep')).keepReserve(profile, terms, store, prompts);
  // A read also asks the tool whether it would run the guard.
  await monitor.refresh(profile.key);
  void sayState(profile, session.scene());
}

async function sayState({ key, tool }: Profile, scene: Scene): Promise<void> {
  for (const account of scene.accounts) {
    const reserve = [account.reserve, ...(account.otherReserves ?? [])].find((each) => each?.key === key);
    if (!reserve) continue;
    const { state, summary, detail, action } = reserveWordsOf(reserve, account, scene);
    const level = state === 'not-in-force' ? 'warning' : 'information';
    const chosen = await notify(
      level,
      joinParts(tool.label, `${summary} ${detail}`),
      ...(action ? [action.label] : []),
    );
    if (chosen && action) await performIn(scene, action);
  }
}

export async function offerToConnect({ catalogue }: Session): Promise<void> {
  const labels = toolsOf(catalogue.providers)
    .filter((tool) => canHave(RESERVE, tool))
    .map(({ label }) => label);
  const message = t(
    'A reserve can be kept for these tools: {0}. Connect one of them first.',
    labels.join(', '),
  );
  if (await notify('information', message, t('Connect'))) await perform('connect', null);
}

export async function removeReserve(account: Account, session: Session): Promise<void> {
  const { profile } = await chooseProfile(account, session, ({ reserve }) => reserve !== null);
  await confirm(
    t('Remove the reserve of {0}?', accountTitle(account, session.scene())),
    t('The change to its settings is undone, and it is no longer stopped.'),
    t('Remove'),
  );
  await (await import('../reserve/keep')).removeReserve(profile, session.store);
  session.monitor.tick();
}

export function useReserve(account: Account, session: Session): Promise<void> {
  return lift(session.scene().groupsOf(account), session);
}

/** Lifts what these groups have at the reserve by now, for every profile that is signed in to their accounts. */
export async function lift(groups: GroupStatus[], session: Session): Promise<void> {
  const { store, monitor } = session;
  const scene = session.scene();
  const reached = reachedAmong(groups.map((group) => groupIn(scene, group)));
  for (const { accountKey, reserve } of monitor.entries) {
    const own = reached.filter(({ group }) => group.account.key === accountKey);
    if (reserve && own.length > 0) await liftReserve(store, reserve.key, own, scene.now);
  }
  monitor.tick();
  const sentences = reached.map((each) => liftedSentence(each, scene));
  if (sentences.length > 0) void notify('information', sentences.join(' '));
}

/** Asks only where two profiles are signed in to the account. */
async function chooseProfile(
  { key }: Account,
  { monitor }: Session,
  applies: (entry: Entry) => boolean,
): Promise<{ profile: Profile; entry: Entry }> {
  const choices = monitor.entries
    .filter((entry) => entry.accountKey === key && entry.seenBy === 'here' && applies(entry))
    .flatMap((entry) => {
      const profile = guardedProfileOf(entry.channel);
      return profile ? { label: nameOfFolder(profile.folder), value: { profile, entry } } : [];
    });
  const [first, second] = choices;
  if (!first) throw new Cancelled();
  return second ? pick(t('For which folder?'), choices) : first.value;
}
