import { loginsAmong, type Channel } from '../accounts/channels';
import type { Revocation } from '../auth/keeper';
import { logOut } from '../connect/logins';
import { strayChannels } from '../connect/strays';
import { say, t } from '../quota/language';
import { joinParts } from '../view/format';
import { accountName } from '../view/names';
import { confirm, notify } from './messages';
import { pick } from './prompts';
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
  if (channels.length === 0) {
    void notify('information', t('Nothing is logged in or connected.'));
    return;
  }
  await logOutOf(await pickLogin(channels, session), session);
}

export function pickLogin(channels: Channel[], session: Session): Promise<Channel> {
  const choices = channels.map((channel) => ({
    label: channelTitle(channel, session),
    detail: channel.source?.offer ? say(channel.source.offer.detail) : '',
    value: channel,
  }));
  return pick(t('Log out of, or disconnect'), choices);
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
  const revocation = await logOut(channel, session.loginOptions());
  session.log.info(`${channel.key}: disconnected`);
  session.monitor.tick();
  void notify(
    revocation?.kind === 'failed' ? 'warning' : 'information',
    outcomeOf(isForeign ? null : revocation, title),
  );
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
