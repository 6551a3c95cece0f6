import * as vscode from 'vscode';
import type { Report } from '../../quota/report';
import type { Session } from '../session';

/** What `activate` returns to other extensions. It holds no token. */
export interface QuotaGlanceApi {
  readonly version: 1;
  /** The object that `quota-glance --json` prints, from what is stored. */
  getQuota(): Promise<Report>;
  readonly onDidChange: vscode.Event<Report>;
}

export function createApi(started: () => Promise<Session>): QuotaGlanceApi {
  const changes = new vscode.EventEmitter<Report>();
  let watching: Promise<unknown> | undefined;
  return {
    version: 1,
    getQuota: async () => (await started()).report(),
    onDidChange(...listening) {
      // No report is built until someone listens.
      watching ??= started().then((session) => fireOnChange(session, changes));
      return changes.event(...listening);
    },
  };
}

function fireOnChange(session: Session, changes: vscode.EventEmitter<Report>): void {
  let last = JSON.stringify(session.report());
  session.monitor.onTick(() => {
    const report = session.report();
    const before = last;
    last = JSON.stringify(report);
    if (last !== before) changes.fire(report);
  });
}

/** Some forks of the editor have no language-model tools. */
export function registerAgentTool(started: () => Promise<Session>): vscode.Disposable[] {
  const { lm } = vscode as { lm?: Partial<typeof vscode.lm> };
  const tool = lm?.registerTool?.('quotaGlance_getQuota', {
    async invoke() {
      const [session, { agentReport }] = await Promise.all([started(), import('../../view/agent-report')]);
      return new vscode.LanguageModelToolResult([
        new vscode.LanguageModelTextPart(agentReport(session.report(), Date.now())),
      ]);
    },
  });
  return tool ? [tool] : [];
}
