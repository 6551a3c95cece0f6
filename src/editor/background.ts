import vscode = require('vscode');
import { Alerter, type Refusal } from '../monitor/alerter';
import { systemClock } from '../platform/clock';
import { asQuotaError } from '../platform/errors';
import type { Alert } from '../quota/alerts';
import type { Balance } from '../quota/balances';
import { isHidden } from '../quota/headline';
import { say, t } from '../quota/language';
import { actionFor } from '../view/actions';
import { alertMessage } from '../view/alert-message';
import { accountTitle } from '../view/names';
import { keepCliCurrent } from './install-cli';
import { login } from './login';
import { notify, offerSettings, perform, reportFailure } from './messages';
import { recordLogins } from './saved-keys';
import { keepGuardsWorking } from './reserve';
import type { Session } from './session';

/**
 * Starts the work that needs no command: alerts, warnings about faulty settings, and upkeep of launchers and the store.
 */
export function startBackgroundWork(session: Session): vscode.Disposable {
  const { monitor, store } = session;
  const alerter: Alerter = new Alerter({
    monitor,
    store,
    clock: systemClock,
    settings: () => session.settings.alerts,
    isWanted: (group) => !isHidden(group, session.settings.display.hidden),
    isWatched,
    announce: (alerts) => void announce(alerts, alerter, session),
    announceBalance: (balance) => void announceBalance(balance, session),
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

async function announceBalance({ account, credit }: Balance, session: Session): Promise<void> {
  const scene = session.scene();
  const left = scene.locale.quantity(credit.remaining, credit.unit);
  const message = t('{0} is running low: {1} left.', accountTitle(account, scene), left);
  const { usagePage } = account;
  if (await notify('warning', message, ...(usagePage ? [t('Open the Page')] : [])))
    await perform('link', usagePage);
}

async function explain({ providerLabel, problem }: Refusal): Promise<void> {
  const action = actionFor(problem, null);
  const chosen = await notify(
    'warning',
    `${providerLabel}: ${say(problem.message)}`,
    ...(action ? [action.label] : []),
  );
  if (chosen && action) await perform(action.kind, problem.link);
}

async function keepUp(session: Session): Promise<void> {
  const { monitor, store, bundleFolder, log } = session;
  keepCliCurrent(session);
  void recordLogins(session);
  await store.prune(Date.now()).catch(store.onFailure);
  await keepGuardsWorking(session);

  for (const { provider, source, connection, key, off } of monitor.reader.channels()) {
    // Only a tool that reports to us has a set-up to keep working, so no other driver is loaded for this.
    if (!connection || source?.kind !== 'fed') continue;
    try {
      const driver = await source.load();
      driver.upkeep?.({ store, bundleFolder }, connection);
      const offer = !off && isWatched() && driver.takeOffer?.(store, connection);
      if (!offer) continue;
      notify('information', offer.message, offer.action)
        .then((chosen) => (chosen ? login(session, provider.id, offer.source) : undefined))
        .catch((error: unknown) => reportFailure(error, log));
    } catch (error) {
      log.warn(`${key}: ${asQuotaError(error).message}`);
    }
  }
}
