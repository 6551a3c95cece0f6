import * as vscode from 'vscode';
import type { Credential } from '../auth/credential';
import type { Entry } from '../monitor/accounts';
import { askLabel } from '../monitor/logins';
import { maskToken } from '../platform/redact';
import { say, t } from '../quota/language';
import { formatAge, formatDuration, inert, joinParts } from '../view/format';
import { accountName } from '../view/names';
import type { Callbacks } from './activation/callbacks';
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
  const channel = chosen?.entry.channel;
  const connection = channel?.connection;
  if (!channel || !connection) return;

  const prompts = editorPrompts(session.viewer.host, callbacks);
  const relabel = async (): Promise<void> => {
    const label = await askLabel(prompts, connection.label ?? '');
    if (session.store.connections.has(connection.id))
      await session.store.connections.save(connection.id, { ...connection, label });
    session.monitor.tick();
  };
  const act = await prompts.pick(channelTitle(channel, session), [
    ...(connection.accountKey ? [{ label: t('Set a label'), value: relabel }] : []),
    { label: t('Logout'), value: () => logOutOf(channel, session) },
  ]);
  return act();
}

async function itemOf(entry: Entry, session: Session): Promise<vscode.QuickPickItem & { entry: Entry }> {
  const { channel, record } = entry;
  const { connection } = channel;
  const now = Date.now();
  const isOurs = connection?.editor === session.editor.id;
  const token = isOurs
    ? describe(await (await session.keeper()).peek(channel.key), now)
    : connection?.editor
      ? t('Logged in through {0}', connection.editorName ?? t('another editor'))
      : t('Holds no token');
  const seenAs = connection?.accountKey
    ? null
    : accountName(
        { label: null, name: record.reading?.account ?? null },
        session.settings.display.maskAddresses,
      );
  return {
    entry,
    label: inert(joinParts(channelTitle(channel, session), seenAs)),
    description: inert(
      joinParts(
        channel.sourceId,
        record.problem
          ? say(record.problem.message)
          : record.readAt !== null && formatAge(record.readAt, now),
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
