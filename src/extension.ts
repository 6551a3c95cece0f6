import * as vscode from 'vscode';
import { createApi, registerAgentTool, type QuotaGlanceApi } from './editor/activation/api';
import { Callbacks } from './editor/activation/callbacks';
import { registerCommands } from './editor/activation/commands';
import { Panels } from './editor/activation/panels';
import type { Session } from './editor/session';

let started: Promise<Session> | undefined;

/** Only registers. The rest loads on the next turn of the event loop, so no other extension waits for it. */
export function activate(context: vscode.ExtensionContext): QuotaGlanceApi {
  const session = (): Promise<Session> =>
    (started ??= import('./editor/start').then(({ start }) => start(context)));
  setImmediate(() => void session());

  const panels = new Panels(session, context.extensionUri);
  const callbacks = new Callbacks();
  context.subscriptions.push(
    vscode.window.registerUriHandler(callbacks),
    ...panels.register(),
    ...registerCommands(session, panels, callbacks),
    ...registerAgentTool(session),
  );
  return createApi(session);
}

/** The editor waits a few seconds for this, which lets a token refresh under way be stored. */
export async function deactivate(): Promise<void> {
  await (await started)?.monitor.stop();
}
