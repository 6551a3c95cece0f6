import { homedir } from 'node:os';
import vscode = require('vscode');
import type { Entry } from '../accounts/entries';
import type { Choice } from '../auth/prompts';
import { logIn } from '../connect/logins';
import type { Offer } from '../connect/offers';
import type { Profile } from '../profiles/tool';
import { say, t } from '../quota/language';
import { otherHostActions } from '../view/actions';
import { joinParts } from '../view/format';
import { accountName } from '../view/names';
import { confirm, notify, perform } from './messages';
import { editorPrompts, pick } from './prompts';
import { recordLogins, savedKeyActions, savedKeys, useSavedKey } from './saved-keys';
import type { Session } from './session';

/**
 * Given a provider's id, connects it by one source or its best. Given an account's key, connects its tool again,
 * and given a saved key's name, uses that. Otherwise it asks what to connect.
 */
export async function login(session: Session, subject?: unknown, sourceId?: string): Promise<void> {
  const saved = savedKeys(session).find(({ name }) => name === subject);
  if (saved) return useSavedKey(saved, session);
  session.searchForToolsAgain();
  const offers = session.offers();
  const fed = session.monitor.entries.find(
    ({ accountKey, channel }) => accountKey === subject && channel.feed,
  )?.channel;
  const wanted = offers.find(
    ({ provider, source }) =>
      source === fed?.source ||
      (provider.id === subject && (sourceId ? source.id === sourceId : !source.addsTo)),
  );
  if (wanted) return logInTo(wanted, session, fed?.profile);

  const foundText = session.viewer.side?.isOnRemote ? t('Found on the remote') : t('Found on this computer');
  const choiceOf = (offer: Offer): Choice<() => Promise<void>> => ({
    label: offer.title,
    description: joinParts(
      offer.connected ? t('Connected') : offer.found && foundText,
      offer.off && t('Turned off in the settings'),
    ),
    detail: offer.detail,
    value: () => logInTo(offer, session),
  });
  const addCustom = {
    label: t('Add a custom provider…'),
    detail: t('Any service that reports a quota or a balance as JSON'),
    value: editCustomProviders,
  };
  const chosen = await pick(t('Log in to, or connect'), [
    ...otherHostActions(session.scene(), savedKeyActions(session)).map(({ kind, label, subject }) => ({
      label,
      value: () => perform(kind, subject),
    })),
    ...offers.filter(({ last }) => !last).map(choiceOf),
    addCustom,
    ...offers.filter(({ last }) => last).map(choiceOf),
  ]);
  await chosen();
}

async function editCustomProviders(): Promise<void> {
  const revealSetting = { key: 'quotaGlance.customProviders', edit: true };
  await vscode.commands.executeCommand('workbench.action.openSettingsJson', { revealSetting });
}

async function logInTo({ provider, source, title }: Offer, session: Session, again?: Profile): Promise<void> {
  const { monitor, settings } = session;
  const caution = source.offer?.caution;
  if (caution) await confirm(t('Connect {0}?', title), say(caution), t('Connect'));
  const { id, login } = await logIn(provider, source, editorPrompts(session), {
    ...session.loginOptions(),
    again,
  });
  session.log.info(`${id}: connected`);
  if (login.credential) await recordLogins(session);
  await monitor.refresh(id);

  const entry = monitor.entries.find(({ channel, seenBy }) => channel.key === id && seenBy !== 'none');
  const problem = entry?.problem;
  // A refusal that stops the polling is explained by the alerts, once.
  if (entry && problem && problem.code !== 'waiting' && !entry.state.paused) {
    void explainFirstProblem(entry, say(problem.message), session);
  } else if (!entry?.state.paused) {
    const name = accountName({ label: null, name: login.account ?? null }, settings.display.maskAddresses);
    void notify('information', login.message ?? t('Connected to {0}.', joinParts(provider.label, name)));
  }
}

/** A tool that is signed out is signed in by its own command, in a terminal. */
async function explainFirstProblem(
  { channel, problem }: Entry,
  message: string,
  { monitor, catalogue }: Session,
): Promise<void> {
  const { connection, provider, source, key, profile } = channel;
  const needsSignIn = problem?.code === 'signed-out' || problem?.code === 'api-key-mode';
  const command =
    needsSignIn && source && connection
      ? (await source.load(catalogue.surroundings)).signInCommand?.(connection, profile)
      : undefined;
  const chosen = await notify('warning', message, ...(command ? [t('Sign In in a Terminal')] : []));
  if (!chosen || !command) return;

  // As the terminal's own program, so that no shell reads its path.
  const terminal = vscode.window.createTerminal({
    name: provider.label,
    shellPath: command.executable,
    shellArgs: command.args,
    env: command.env,
    cwd: homedir(),
  });
  const closing = vscode.window.onDidCloseTerminal((closed) => {
    if (closed !== terminal) return;
    closing.dispose();
    void monitor.refresh(key);
  });
  terminal.show();
}
