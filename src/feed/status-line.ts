import { launcherPath } from '../install/names';
import { launcherIn, runsFeed } from '../install/recognise';
import { FIGURES, type RouteKind } from '../profiles/tool';
import { commandOf } from '../store/status-lines';
import type { StatusLineForm } from './status-line-route';

export function statusLineKind(form: StatusLineForm = {}): RouteKind {
  return {
    means: 'status-line',
    purpose: FIGURES,
    entriesIn({ statusLine }) {
      const command = commandOf(statusLine);
      const launcher = launcherIn(command);
      if (!launcher) return runsFeed(command) ? [{ storeFolder: null }] : [];
      return [
        { storeFolder: launcher.storeFolder, launcher: launcherPath(launcher.storeFolder, launcher.name) },
      ];
    },
    load: async (profile, store) =>
      (await import('./status-line-route')).statusLineRoute(profile, store, form),
  };
}
