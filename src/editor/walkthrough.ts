import vscode = require('vscode');
import type { Session } from './session';

/** Tells the walkthrough which tools are installed and which are connected, as context keys. */
export function guideWalkthrough(session: Session): { dispose(): void } {
  const told = new Map<string, boolean>();
  const tell = (key: string, value: boolean): void => {
    if ((told.get(key) ?? false) === value) return;
    told.set(key, value);
    void vscode.commands.executeCommand('setContext', `quotaGlance.${key}`, value);
  };
  return session.monitor.onTick(() => {
    const offers = session.offers().filter(({ off }) => !off);
    for (const provider of session.catalogue.providers) {
      const own = offers.filter((offer) => offer.provider === provider);
      tell(
        `found.${provider.id}`,
        own.some(({ found }) => found),
      );
      tell(
        `connected.${provider.id}`,
        own.some(({ connected }) => connected),
      );
    }
  });
}
