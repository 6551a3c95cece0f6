import { hasSecret, loginsAmong, type Channel } from '../accounts/channels';
import type { Revocation } from '../auth/keeper';
import type { Choice } from '../auth/prompts';
import { logOut } from '../connect/logins';
import { strayChannels } from '../connect/strays';
import { say, t } from '../quota/language';
import { joinParts } from '../view/format';
import { accountName } from '../view/names';
import { confirm, notify, reportFailure } from './messages';
import { pick } from './prompts';
import { deleteEverywhere, savedLoginsOf, titleOf } from './saved-keys';
import type { Session } from './session';

export function channelTitle({ provider, source, connection }: Channel, { settings }: Session): string {
  const name =
    connection &&
    accountName({ label: connection.label, name: connection.account }, settings.display.maskAddresses);
  return joinParts(source?.addsTo && source.offer ? say(source.offer.title) : provider.label, name);
}

export async function logout(session: Session): Promise<void> {
  const { monitor, catalogue, store } = session;
  const channels = [...loginsAmong(monitor.reader.channels()), ...strayChannels(catalogue, store)];
  const choices: Choice<() => Promise<void>>[] = [
    ...channels.map((channel) => ({
      ...choiceOf(channel, session),
      value: () => logOutOf(channel, session),
    })),
    ...savedLoginsOf(session)
      .elsewhere(store.connections.list())
      .map((saved) => ({
        label: titleOf(saved, session),
        description: t('Kept for another host'),
        value: () => deleteEverywhere(saved, session),
      })),
  ];
  if (choices.length === 0) {
    void notify('information', t('Nothing is logged in or connected.'));
    return;
  }
  const chosen = await pick(t('Log out of, or disconnect'), choices);
  await chosen();
}

export function pickLogin(channels: Channel[], session: Session): Promise<Channel> {
  return pick(
    t('Log out of, or disconnect'),
    channels.map((channel) => choiceOf(channel, session)),
  );
}

function choiceOf(channel: Channel, session: Session): Choice<Channel> {
  const detail = channel.source?.offer ? say(channel.source.offer.detail) : '';
  return { label: channelTitle(channel, session), detail, value: channel };
}

export async function logOutOf(
  channel: Channel,
  session: Session,
  { asksFirst = false } = {},
): Promise<void> {
  const title = channelTitle(channel, session);
  const { editor, editorName } = channel.connection ?? {};
  const isForeign = !!editor && editor !== session.editor.id;
  if (isForeign) {
    await confirm(
      t('Remove {0} here?', title),
      t(
        'Its secret is held by {0}. Only logging out there revokes and deletes it.',
        editorName ?? t('another editor'),
      ),
      t('Remove'),
    );
  }
  const warning = !isForeign && (await channel.source?.load(session.catalogue.surroundings))?.logoutWarning;
  if (warning || (asksFirst && !isForeign)) {
    const detail = warning
      ? say(warning)
      : t('Its figures are deleted too, and so is its history unless another connection shares it.');
    await confirm(t('Log out of {0}?', title), detail, t('Logout'));
  }
  const saved = savedLoginsOf(session);
  const end = (): Promise<Revocation | null> => logOut(channel, session.loginOptions());
  const revocation = await (hasSecret(channel) ? saved.dropping(channel.key, end) : end());
  session.log.info(`${channel.key}: disconnected`);
  session.monitor.tick();

  const copy = saved
    .elsewhere(session.store.connections.list())
    .find(({ accountKey }) => accountKey === channel.accountKey);
  const outcome = outcomeOf(isForeign ? null : revocation, title);
  notify(
    revocation?.kind === 'failed' ? 'warning' : 'information',
    copy ? `${outcome} ${t('The editor still keeps its login for another host.')}` : outcome,
    ...(copy ? [t('Delete That Too…')] : []),
  )
    .then((chosen) => (chosen && copy ? deleteEverywhere(copy, session) : undefined))
    .catch((error: unknown) => reportFailure(error, session.log));
}

function outcomeOf(revocation: Revocation | null, title: string): string {
  switch (revocation?.kind) {
    case undefined:
      return t('Disconnected {0} and removed its readings.', title);
    case 'revoked':
      return t('Logged out of {0}. Its token is revoked, and its secret and readings are deleted.', title);
    case 'unsupported':
      return t(
        'Logged out of {0}. Its secret and readings are deleted. It cannot be revoked from here, so remove it at the provider too.',
        title,
      );
    case 'failed':
      return t(
        'Logged out of {0}. Its secret and readings are deleted, but revoking failed ({1}), so remove its access at the provider too.',
        title,
        revocation.reason,
      );
  }
}
