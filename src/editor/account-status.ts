import vscode = require('vscode');
import type { Entry } from '../accounts/entries';
import type { Credential } from '../auth/credential';
import { askLabel } from '../connect/logins';
import { maskToken } from '../platform/redact';
import { say, t } from '../quota/language';
import { formatAge, formatDuration, inert, joinParts } from '../view/format';
import { accountName } from '../view/names';
import type { Callbacks } from './callbacks';
import { login } from './login';
import { channelTitle, logOutOf } from './logout';
import { editorPrompts } from './prompts';
import type { Session } from './session';

export async function showAccountStatus(session: Session, callbacks: Callbacks): Promise<void> {
  const items = await Promise.all(session.monitor.reader.entries().map((entry) => itemOf(entry, session)));
  const chosen = await vscode.window.showQuickPick(
    [...items, { label: `$(add) ${t('Login')}`, entry: null }],
    { title: t('Account Status') },
  );
  if (chosen?.entry === null) return login(session, callbacks);
  if (!chosen) return;
  const { channel, accountKey, label, stored, seenBy } = chosen.entry;
  const { monitor } = session;
  const prompts = editorPrompts(session.viewer.host, callbacks);
  const relabel = async (): Promise<void> =>
    monitor.setLabel(accountKey, await askLabel(prompts, label ?? ''));
  const forget = async (): Promise<void> =>
    vscode.commands.executeCommand('quotaGlance.forget', { quotaAccount: accountKey });
  const actions = [
    ...(stored || channel.accountKey ? [{ label: t('Set a label'), value: relabel }] : []),
    ...(session.scene().remembered.some(({ key }) => key === accountKey)
      ? [{ label: t('Forget'), value: forget }]
      : []),
    ...(seenBy !== 'none' && channel.connection
      ? [{ label: t('Logout'), value: () => logOutOf(channel, session) }]
      : []),
  ];
  if (actions.length === 0) return;
  const act = await prompts.pick(channelTitle(channel, session), actions);
  return act();
}

async function itemOf(entry: Entry, session: Session): Promise<vscode.QuickPickItem & { entry: Entry }> {
  const { channel, stored, problem } = entry;
  const { connection } = channel;
  const now = Date.now();
  const hasSecret = !!connection?.editor && channel.source?.access !== 'editor';
  const isOurs = hasSecret && connection.editor === session.editor.id;
  const token = isOurs
    ? describe(await session.keeper.peek(channel.key), now)
    : connection?.editor
      ? t('Logged in through {0}', connection.editorName ?? t('another editor'))
      : t('Holds no token');
  const seenAs = connection?.accountKey
    ? null
    : accountName(
        { label: entry.label, name: stored?.reading.account ?? null },
        session.settings.display.maskAddresses,
      );
  return {
    entry,
    label: inert(joinParts(channelTitle(channel, session), seenAs)),
    description: inert(
      joinParts(
        entry.seenBy === 'none' && t('Seen earlier'),
        problem ? say(problem.message) : stored && formatAge(stored.readAt, now),
      ),
    ),
    detail: inert(token),
  };
}

function describe(credential: Credential | null, now: number): string {
  if (!credential)
    return t('Its secret is gone: log in again. On Linux this usually means that no keyring is running.');
  const { accessToken, expiresAt, scopes, grant } = credential;
  const expiry =
    expiresAt === null
      ? t('no expiry stated')
      : expiresAt > now
        ? t('expires in {0}', formatDuration(expiresAt - now))
        : t('expired');
  return joinParts(
    grant ? t('Token {0}', maskToken(accessToken)) : t('Key {0}', maskToken(accessToken)),
    expiry,
    // Some scopes are long addresses that differ only at the end.
    scopes.length > 0 && t('scopes: {0}', scopes.map((scope) => scope.replace(/^https:.*\//, '')).join(', ')),
  );
}
