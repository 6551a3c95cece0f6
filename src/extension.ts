import vscode = require('vscode');
import { createApi, registerAgentTool, type QuotaGlanceApi } from './editor/api';
import { startBackgroundWork } from './editor/background';
import { Callbacks } from './editor/callbacks';
import { registerCommands } from './editor/commands';
import { Panels } from './editor/panels';
import { Session } from './editor/session';
import { StatusBar } from './editor/status-bar';
import { setTranslator } from './quota/language';

let running: Session | undefined;

export function activate(context: vscode.ExtensionContext): QuotaGlanceApi {
  setTranslator(vscode.l10n.t);
  const session = (running = new Session(context));
  const statusBar = new StatusBar(session);
  const panels = new Panels(session, context.extensionUri);
  const callbacks = new Callbacks();
  context.subscriptions.push(
    statusBar,
    session.monitor.onTick(() => statusBar.update()),
    vscode.window.registerUriHandler(callbacks),
    ...panels.register(),
    ...registerCommands(session, panels, callbacks),
    ...registerAgentTool(session),
  );
  session.start();
  context.subscriptions.push(startBackgroundWork(session, callbacks));
  return createApi(session);
}

/** The editor waits a few seconds for this, which lets a token refresh under way be stored. */
export async function deactivate(): Promise<void> {
  await running?.monitor.stop();
}
