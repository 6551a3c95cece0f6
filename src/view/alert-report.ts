/** An alert as the user's alert command gets it. */
import { plainLine } from '../platform/text';
import type { Alert } from '../quota/alerts';
import { t } from '../quota/language';
import type { Notice } from '../quota/notices';
import { reportAccount, type AccountReport } from '../quota/report';
import { alertMessage, noticeMessage } from './alert-message';
import type { Scene } from './scene';

/** Fields may be added, never changed. */
export interface AlertReport {
  version: 1;
  kind: Alert['kind'] | Notice['kind'] | 'test';
  message: string;
  account: AccountReport | null;
  /** The ids, within `account`, of what the alert is about. */
  group: string | null;
  limit: string | null;
}

export function alertReportsOf(alerts: Alert[], notices: Notice[], scene: Scene): AlertReport[] {
  return [
    ...alerts.map((alert) => ({
      ...reportOf(alert.kind, alertMessage([alert], scene)),
      account: reportAccount(alert.group.account, scene.now),
      group: alert.group.group.id,
      limit: alert.status.limit.id,
    })),
    ...notices.map((notice) => ({
      ...reportOf(notice.kind, noticeMessage(notice, scene)),
      account: reportAccount(notice.account, scene.now),
    })),
  ];
}

export function testAlertReport(): AlertReport {
  return reportOf('test', t('This is a test of the alert command.'));
}

/** A sentence can begin with a vendor's text. Our name before it keeps a program from taking that for an option. */
function reportOf(kind: AlertReport['kind'], text: string): AlertReport {
  return {
    version: 1,
    kind,
    message: plainLine(`Quota Glance: ${text}`),
    account: null,
    group: null,
    limit: null,
  };
}
