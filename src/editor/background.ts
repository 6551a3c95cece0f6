import vscode = require('vscode');
import { asQuotaError } from '../platform/errors';
import { createAlerter, isWatched } from './alerts';
import { keepCliCurrent } from './install-cli';
import { login } from './login';
import { notify, offerSettings, reportFailure } from './messages';
import { keepGuardsWorking } from './reserve';
import { recordLogins } from './saved-keys';
import type { Session } from './session';

/**
 * Starts the work that needs no command: alerts, warnings about faulty settings, and upkeep of launchers and the store.
 */
export function startBackgroundWork(session: Session): vscode.Disposable {
  const alerter = createAlerter(session);
  const mentioned = new Set<string>();
  const check = (): void => {
    void alerter.check();
    const mistakes = isWatched()
      ? [session.catalogue.mistakes, session.settings.commandMistake ?? []]
          .flat()
          .filter((mistake) => !mentioned.has(mistake))
      : [];
    for (const mistake of mistakes) mentioned.add(mistake);
    if (mistakes.length > 0) void offerSettings('warning', mistakes.join(' '));
  };
  check();
  void keepUp(session);
  return vscode.Disposable.from(session.monitor.onTick(check), alerter);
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
