import { messageOf } from '../platform/errors';
import type { Driver } from '../providers/provider';
import { t } from '../quota/language';
import type { Connection } from '../store/connections';
import type { Store } from '../store/store';
import type { Feed } from './feed';
import { collect } from './ingest';
import { runsFeed } from '../install/status-line';
import { Profiles, type Profile } from './profiles';
import { readSettingsFile, valueAt, type SettingsFile } from './settings-file';
import { Setup, type Route } from './setup';
import { statusLineCommandIn, statusLineRoute } from './status-line';

/** For a tool with one settings folder, and its status line as the only route. */
export function feedDriver(feed: Feed): Driver {
  return {
    ...upkeepAndLogout(feed, (profiles, profile) => [statusLineRoute(profiles, profile)]),
    async login(context) {
      const profiles = new Profiles(feed, context.store);
      const profile = profiles.at(feed.defaultFolder());
      const routes = [statusLineRoute(profiles, profile)];
      const { isChanged } = await new Setup(profiles, profile, routes).connect(routes, context);
      return {
        message: isChanged
          ? t('Connected. Figures arrive when {0} next answers in a terminal.', feed.toolLabel)
          : alreadyConnected(feed),
      };
    },
    diagnose: (store, connection) =>
      findingsIn(new Profiles(feed, store).of(connection), (file) => [
        !runsFeed(statusLineCommandIn(file)) && noLongerConnected(file),
        valueAt(file, 'statusLine', 'enabled') === false && stoppedBy('statusLine.enabled', file.path),
      ]),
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

/** A file that cannot be read is a finding too. */
export function findingsIn(profile: Profile, examine: (file: SettingsFile) => (string | false)[]): string[] {
  try {
    return examine(readSettingsFile(profile.settingsFile)).filter((finding) => finding !== false);
  } catch (error) {
    return [messageOf(error)];
  }
}

export function alreadyConnected({ toolLabel }: Feed): string {
  return t('{0} already sends its figures to Quota Glance; its settings were not changed.', toolLabel);
}

export function noLongerConnected({ path }: SettingsFile): string {
  return t('{0} no longer names Quota Glance. Connect it again.', path);
}

export function stoppedBy(setting: string, path: string): string {
  return t('The setting {0} in {1} stops the figures.', setting, path);
}
