import vscode = require('vscode');
import { TOOLTIP_COMMANDS, tooltipOf } from '../view/tooltip';
import { createApi, registerAgentTool, type QuotaGlanceApi } from './api';
import { startBackgroundWork } from './background';
import { registerCommands } from './commands';
import { Panels } from './panels';
import { Projects } from './projects';
import type { Session } from './session';
import type { StatusBar } from './status-bar';
import { guideWalkthrough } from './walkthrough';

/** Starts all that the first figure did not need: the tooltip, panels, commands, alerts and regular reads. */
export function start(
  context: vscode.ExtensionContext,
  session: Session,
  statusBar: StatusBar,
): QuotaGlanceApi {
  const projects = new Projects(session);
  const panels = new Panels(session, projects, context.extensionUri);
  context.subscriptions.push(
    projects,
    session.monitor.onTick(() =>
      statusBar.setTooltip(
        tooltipOf(session.scene(), session.suggestions(), projects.inWorkspace()),
        TOOLTIP_COMMANDS,
      ),
    ),
    guideWalkthrough(session),
    vscode.window.registerUriHandler({ handleUri: (uri) => session.callbacks.fire(uri) }),
    ...panels.register(),
    ...registerCommands(session, panels, projects),
    ...registerAgentTool(session),
  );
  session.start();
  context.subscriptions.push(startBackgroundWork(session));
  return createApi(session);
}
