import * as vscode from 'vscode';
import { Alerter, type Refusal } from '../monitor/alerter';
import { systemClock } from '../platform/clock';
import { asQuotaError } from '../platform/errors';
import type { Alert } from '../quota/alerts';
import { say, t } from '../quota/language';
import { alertMessage } from '../view/alert-message';
import { actionFor } from '../view/panel';
import { notify, offerSettings, perform } from './messages';
import type { Session } from './session';

/** What can wait until the first figure is on screen: alerts, faulty settings and the upkeep of feeds. */
export function startBackgroundWork(session: Session): vscode.Disposable {
  const { monitor, store } = session;
  const alerter: Alerter = new Alerter({
    monitor,
    store,
    clock: systemClock,
    settings: () => session.settings.alerts,
    isWatched,
    announce: (alerts) => void announce(alerts, alerter, session),
    explain: (refusal) => void explain(refusal),
  });

  const mentioned = new Set<string>();
  const check = (): void => {
    void alerter.check();
    const mistakes = isWatched()
      ? session.catalogue.mistakes.filter((mistake) => !mentioned.has(mistake))
      : [];
    for (const mistake of mistakes) mentioned.add(mistake);
    if (mistakes.length > 0) void offerSettings('warning', mistakes.join(' '));
  };
  check();
  void keepUp(session);
  return vscode.Disposable.from(monitor.onTick(check), alerter);
}

/** A window keeps its focus while its user is away from the desk. */
function isWatched(): boolean {
  return vscode.window.state.focused && vscode.window.state.active;
}

async function announce(alerts: Alert[], alerter: Alerter, session: Session): Promise<void> {
  const [show, mute] = [t('Show'), t('Mute Until Reset')];
  const level = alerts.every(({ kind }) => kind === 'available') ? 'information' : 'warning';
  const chosen = await notify(level, alertMessage(alerts, session.scene()), show, mute);
  if (chosen === show) await vscode.commands.executeCommand('quotaGlance.showPanel');
  if (chosen === mute) await alerter.mute(alerts);
}

async function explain({ providerLabel, problem }: Refusal): Promise<void> {
  const action = actionFor(problem, null);
  if (await notify('warning', `${providerLabel}: ${say(problem.message)}`, action.label))
    await perform(action.kind, problem.link);
}

async function keepUp(session: Session): Promise<void> {
  const { monitor, store, bundleFolder, log } = session;
  for (const { source, connection, key } of monitor.reader.channels()) {
    try {
      if (connection && source?.awaiting)
        await (await monitor.reader.driverOf(source)).upkeep?.({ store, bundleFolder });
    } catch (error) {
      log.warn(`${key}: ${asQuotaError(error).message}`);
    }
  }
}
