import * as vscode from 'vscode';
import type { Monitor } from '../monitor/monitor';
import { reportOf, type Report } from '../quota/report';

/** What `activate` returns to other extensions. It holds no token. */
export interface QuotaGlanceApi {
  readonly version: 1;
  /** The object that `quota-glance --json` prints. */
  getQuota(): Report;
  readonly onDidChange: vscode.Event<Report>;
}

export function createApi(monitor: Monitor): QuotaGlanceApi {
  const getQuota = (): Report => reportOf(monitor.accounts(), Date.now());
  return {
    version: 1,
    getQuota,
    onDidChange(listener, thisArgument, disposables) {
      // An emitter for each listener: it contains their errors, and no report is built until someone listens.
      const changes = new vscode.EventEmitter<Report>();
      let last = JSON.stringify(getQuota());
      const ticks = monitor.onTick(() => {
        const report = getQuota();
        const before = last;
        last = JSON.stringify(report);
        if (last !== before) changes.fire(report);
      });
      const subscription = vscode.Disposable.from(changes.event(listener, thisArgument), ticks, changes);
      disposables?.push(subscription);
      return subscription;
    },
  };
}

/** Some forks of the editor have no language-model tools. */
export function registerAgentTool(monitor: Monitor): vscode.Disposable[] {
  const { lm } = vscode as { lm?: Partial<typeof vscode.lm> };
  const tool = lm?.registerTool?.('quotaGlance_getQuota', {
    async invoke() {
      const { agentReport } = await import('../view/agent-report');
      return new vscode.LanguageModelToolResult([
        new vscode.LanguageModelTextPart(agentReport(monitor.accounts(), Date.now())),
      ]);
    },
  });
  return tool ? [tool] : [];
}
