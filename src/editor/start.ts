import vscode = require('vscode');
import { TOOLTIP_COMMANDS, tooltipOf } from '../view/tooltip';
import { createApi, registerAgentTool, type QuotaGlanceApi } from './api';
import { startBackgroundWork } from './background';
import { registerCommands } from './commands';
import { Panels } from './panels';
import type { Session } from './session';
import type { StatusBar } from './status-bar';
import { guideWalkthrough } from './walkthrough';

/** Starts all that the first figure did not need: the tooltip, panels, commands, alerts and regular reads. */
export function start(
  context: vscode.ExtensionContext,
  session: Session,
  statusBar: StatusBar,
): QuotaGlanceApi {
  const panels = new Panels(session, context.extensionUri);
  context.subscriptions.push(
    session.monitor.onTick(() =>
      statusBar.setTooltip(tooltipOf(session.scene(), session.suggestions()), TOOLTIP_COMMANDS),
    ),
    guideWalkthrough(session),
    vscode.window.registerUriHandler({ handleUri: (uri) => session.callbacks.fire(uri) }),
    ...panels.register(),
    ...registerCommands(session, panels),
    ...registerAgentTool(session),
  );
  session.start();
  context.subscriptions.push(startBackgroundWork(session));
  return createApi(session);
}
