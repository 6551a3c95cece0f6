import { homedir } from 'node:os';
import * as vscode from 'vscode';
import type { Choice } from '../auth/prompts';
import type { Entry } from '../monitor/accounts';
import { logIn, type LoginOptions } from '../monitor/logins';
import type { Provider, Source } from '../providers/provider';
import { say, t } from '../quota/language';
import { joinParts } from '../view/format';
import { accountName } from '../view/names';
import type { Callbacks } from './activation/callbacks';
import { notify } from './messages';
import { editorPrompts, pick } from './prompts';
import type { Session } from './session';

export async function loginOptions(session: Session): Promise<LoginOptions> {
  const { store, editor, bundleFolder } = session;
  return { store, editor, bundleFolder, keeper: await session.keeper() };
}

export async function login(session: Session, callbacks: Callbacks): Promise<void> {
  const offers = session.catalogue.providers.flatMap((provider) =>
    provider.sources.flatMap((source): Choice<() => Promise<void>>[] => {
      if (!source.offer) return [];
      const detail = joinParts(say(source.offer.detail), source.off && t('Turned off in the settings.'));
      return [
        {
          label: say(source.offer.title),
          detail,
          value: () => logInTo(provider, source, session, callbacks),
        },
      ];
    }),
  );
  const addCustom = {
    label: t('Add a custom provider…'),
    detail: t('Any service that reports a quota or a balance as JSON'),
    value: editCustomProviders,
  };
  const chosen = await pick(t('Log in to, or connect'), [...offers, addCustom]);
  await chosen();
}

async function editCustomProviders(): Promise<void> {
  const revealSetting = { key: 'quotaGlance.customProviders', edit: true };
  await vscode.commands.executeCommand('workbench.action.openSettingsJson', { revealSetting });
}

async function logInTo(
  provider: Provider,
  source: Source,
  session: Session,
  callbacks: Callbacks,
): Promise<void> {
  const { monitor, viewer, settings } = session;
  const { id, login } = await logIn(
    provider,
    source,
    editorPrompts(viewer.host, callbacks),
    await loginOptions(session),
  );
  session.log.info(`${id}: connected`);
  await monitor.refresh(id);

  const entry = monitor.entries.find(({ channel }) => channel.key === id);
  const problem = entry?.record.problem;
  // A refusal that stops the polling is explained by the alerts, once.
  if (entry && problem && problem.code !== 'waiting' && !entry.record.paused) {
    void explainFirstProblem(entry, say(problem.message), session);
  } else if (!entry?.record.paused) {
    const name = accountName({ label: null, name: login.account ?? null }, settings.display.maskAddresses);
    void notify('information', login.message ?? t('Connected to {0}.', joinParts(provider.label, name)));
  }
}

/** A tool that is signed out is signed in by its own command, in a terminal. */
async function explainFirstProblem(
  { channel, record }: Entry,
  message: string,
  { monitor }: Session,
): Promise<void> {
  const { source, connection, provider, key } = channel;
  const needsSignIn = record.problem?.code === 'signed-out' || record.problem?.code === 'api-key-mode';
  const command =
    needsSignIn && source && connection
      ? (await monitor.reader.driverOf(source)).signInCommand?.(connection)
      : undefined;
  const chosen = await notify('warning', message, ...(command ? [t('Sign In in a Terminal')] : []));
  if (!chosen || !command) return;

  // As the terminal's own program, so that no shell reads its path.
  const terminal = vscode.window.createTerminal({
    name: provider.label,
    shellPath: command.executable,
    shellArgs: command.args,
    cwd: homedir(),
  });
  const closing = vscode.window.onDidCloseTerminal((closed) => {
    if (closed !== terminal) return;
    closing.dispose();
    void monitor.refresh(key);
  });
  terminal.show();
}
