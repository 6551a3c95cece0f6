import type { Driver } from '../providers/provider';
import { t } from '../quota/language';
import type { Connection } from '../store/connections';
import type { Store } from '../store/store';
import { diagnosisOf } from './diagnosis';
import type { Feed } from './feed';
import { collect } from './ingest';
import { Profiles, type Profile } from './profiles';
import type { Route } from './routes';
import { Setup } from './setup';
import { noteStatusLine, statusLineRoute } from './status-line';

/** For a tool with one settings folder, and its status line as the only route. */
export function feedDriver(feed: Feed): Driver {
  return {
    ...upkeepAndLogout(feed, (profiles, profile) => [statusLineRoute(profiles, profile)]),
    async login(context) {
      const profiles = new Profiles(feed, context.store);
      const profile = profiles.at(feed.defaultFolder());
      const routes = [statusLineRoute(profiles, profile)];
      const { isChanged, apply } = await new Setup(profiles, profile, routes).propose(routes, context);
      const message = isChanged
        ? t('Connected. Figures arrive when {0} next answers in a terminal.', feed.toolLabel)
        : alreadyConnected(feed);
      return { message, undo: apply() };
    },
    diagnose(store, connection) {
      const profiles = new Profiles(feed, store);
      return diagnosisOf(profiles, profiles.of(connection), noteStatusLine);
    },
  };
}

export function upkeepAndLogout(
  feed: Feed,
  routesOf: (profiles: Profiles, profile: Profile) => Route[],
): Pick<Driver, 'upkeep' | 'logout'> {
  const setupOf = (store: Store, connection: Connection): Setup => {
    const profiles = new Profiles(feed, store);
    const profile = profiles.of(connection);
    return new Setup(profiles, profile, routesOf(profiles, profile));
  };
  return {
    upkeep: ({ store, bundleFolder }, connection) => setupOf(store, connection).keepWorking(bundleFolder),
    logout(store, connection) {
      setupOf(store, connection).disconnect();
      // A note that was left waiting would bring the figures back.
      collect(feed, store, Date.now());
    },
  };
}

export function alreadyConnected({ toolLabel }: Feed): string {
  return t('Connected. The settings of {0} already named Quota Glance, and were not changed.', toolLabel);
}
