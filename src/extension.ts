import * as vscode from 'vscode';
import { createApi, registerAgentTool, type QuotaGlanceApi } from './editor/api';
import { Callbacks } from './editor/callbacks';
import { registerCommands } from './editor/commands';
import { Panels } from './editor/panels';
import { Session } from './editor/session';
import { StatusBar } from './editor/status-bar';
import { setTranslator } from './quota/language';

const BACKGROUND_DELAY_MS = 1000;

let running: Session | undefined;

export function activate(context: vscode.ExtensionContext): QuotaGlanceApi {
  setTranslator(vscode.l10n.t);
  const session = (running = new Session(context));
  const statusBar = new StatusBar(session);
  statusBar.update();

  const panels = new Panels(session, context.extensionUri);
  const callbacks = new Callbacks();
  // Reading waits until the stored figure has gone out.
  const starting = setTimeout(() => session.start());
  const settling = setTimeout(() => {
    void import('./editor/background').then(({ startBackgroundWork }) =>
      context.subscriptions.push(startBackgroundWork(session)),
    );
  }, BACKGROUND_DELAY_MS);

  context.subscriptions.push(
    { dispose: () => [starting, settling].forEach(clearTimeout) },
    statusBar,
    session.monitor.onTick(() => statusBar.update()),
    vscode.window.registerUriHandler(callbacks),
    ...panels.register(),
    ...registerCommands(session, panels, callbacks),
    ...registerAgentTool(session.monitor),
  );
  return createApi(session.monitor);
}

/** The editor waits a few seconds for this, which lets a token refresh under way be stored. */
export function deactivate(): Promise<void> | undefined {
  return running?.monitor.stop();
}
