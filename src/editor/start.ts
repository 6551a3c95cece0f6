import * as vscode from 'vscode';
import { setTranslator } from '../quota/language';
import { Session } from './session';
import { StatusBar } from './status-bar';

const BACKGROUND_DELAY_MS = 1000;

/** Shows the stored reading, then starts reading, then everything that can wait. */
export function start(context: vscode.ExtensionContext): Session {
  setTranslator(vscode.l10n.t);
  const session = new Session(context);
  const statusBar = new StatusBar(session);
  statusBar.update();

  // A stored figure goes out before any reading starts; with none there is nothing to wait for.
  const hasFigure = session.monitor.entries.some(({ record }) => record.reading);
  if (!hasFigure) session.start();
  const timers = [
    hasFigure ? setTimeout(() => session.start()) : undefined,
    setTimeout(() => {
      void import('./background').then(({ startBackgroundWork }) =>
        context.subscriptions.push(startBackgroundWork(session)),
      );
    }, BACKGROUND_DELAY_MS),
  ];
  context.subscriptions.push(
    statusBar,
    session.monitor.onTick(() => statusBar.update()),
    new vscode.Disposable(() => timers.forEach(clearTimeout)),
  );
  return session;
}
