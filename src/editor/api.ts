import vscode = require('vscode');
import type { Report } from '../quota/report';
import { agentReport } from '../view/agent-report';
import type { Session } from './session';

/** What `activate` returns to other extensions. It holds no token. */
export interface QuotaGlanceApi {
  readonly version: 1;
  /** The object that `quota-glance --json` prints, from what is stored. */
  getQuota(): Promise<Report>;
  readonly onDidChange: vscode.Event<Report>;
}

export function createApi(session: Session): QuotaGlanceApi {
  const changes = new vscode.EventEmitter<Report>();
  let last: string | undefined;
  const fireIfChanged = (): void => {
    const [report, before] = [session.report(), last];
    last = JSON.stringify(report);
    if (last !== before) changes.fire(report);
  };
  return {
    version: 1,
    getQuota: () => Promise.resolve(session.report()),
    onDidChange(...listening) {
      // No report is built until someone listens.
      if (last === undefined) session.monitor.onTick(fireIfChanged);
      last ??= JSON.stringify(session.report());
      return changes.event(...listening);
    },
  };
}

/** Some forks of the editor have no language-model tools. */
export function registerAgentTool(session: Session): vscode.Disposable[] {
  const { lm } = vscode as { lm?: Partial<typeof vscode.lm> };
  const tool = lm?.registerTool?.('quotaGlance_getQuota', {
    invoke() {
      return new vscode.LanguageModelToolResult([
        new vscode.LanguageModelTextPart(agentReport(session.scene())),
      ]);
    },
  });
  return tool ? [tool] : [];
}
