import { delimiter } from 'node:path';
import {
  alreadyConnected,
  findingsIn,
  noLongerConnected,
  stoppedBy,
  upkeepAndLogout,
} from '../../feed/driver';
import { runsFeed } from '../../install/status-line';
import { Profiles } from '../../feed/profiles';
import { readSettingsFile, type SettingsFile } from '../../feed/settings-file';
import { Setup } from '../../feed/setup';
import { statusLineCommandIn, statusLineRoute } from '../../feed/status-line';
import { nameOfFolder } from '../../platform/paths';
import { t } from '../../quota/language';
import type { Connection } from '../../store/connections';
import type { Store } from '../../store/store';
import type { Driver, Login, LoginContext } from '../provider';
import { chooseProfile } from './choice';
import { claudeFeed } from './feed';
import { hasMod, modRoute } from './mod';
import { restrictionsIn, FIRST_WITH_MODS, versionWithoutMods } from './restrictions';

export const claudeDriver: Driver = {
  ...upkeepAndLogout(claudeFeed, (profiles, profile) => [
    statusLineRoute(profiles, profile),
    modRoute(profiles),
  ]),
  login,
  takeOffer,
  diagnose,
};

/** The mod leaves the user's status line alone, so that is used only where the mod will not do. */
async function login(context: LoginContext): Promise<Login> {
  const profiles = new Profiles(claudeFeed, context.store);
  const { profile, statusLine: isAsked } = await chooseProfile(profiles, context.prompts);
  const [statusLine, mod] = [statusLineRoute(profiles, profile), modRoute(profiles)];
  const file = readSettingsFile(profile.settingsFile);
  const canUseMod = allowsMod(file, context.store);
  const wanted = [
    ...(canUseMod ? [mod] : []),
    ...(!canUseMod || isAsked || versionWithoutMods() ? [statusLine] : []),
  ];
  const isChanged = await new Setup(profiles, profile, [statusLine, mod]).connect(wanted, context);

  const restriction = restrictionsIn(file).find(({ stopsStatusLine }) => stopsStatusLine);
  const done = isChanged
    ? t('Connected. Start a new Claude Code conversation; figures arrive with its first answer.')
    : alreadyConnected(claudeFeed);
  return {
    message: restriction ? stoppedBy(restriction.setting, restriction.path) : done,
    ...(profile.identity !== null && { identity: profile.identity, account: nameOfFolder(profile.folder) }),
  };
}

/**
 * Where hooks are barred altogether the mod is still installed, ready for when they are not. Its path cannot hold
 * PATH's separator.
 */
function allowsMod(file: SettingsFile, store: Store): boolean {
  return (
    restrictionsIn(file).every(({ stopsStatusLine }) => stopsStatusLine) && !store.folder.includes(delimiter)
  );
}

function takeOffer(store: Store, connection: Connection): string | null {
  const profiles = new Profiles(claudeFeed, store);
  const profile = profiles.of(connection);
  if (profiles.recordOf(profile).offered) return null;
  const file = readSettingsFile(profile.settingsFile);
  const wouldHelp = !hasMod(file) && allowsMod(file, store) && restrictionsIn(file).length === 0;
  if (!wouldHelp || !profiles.update(profile, { offered: true })) return null;
  return t(
    'Claude Code can now report its limits from its editor panel and from claude -p too, through a small plugin.',
  );
}

function diagnose(store: Store, connection: Connection): string[] {
  return findingsIn(new Profiles(claudeFeed, store).of(connection), (file) => {
    const [usesMod, usesStatusLine] = [hasMod(file), runsFeed(statusLineCommandIn(file))];
    const oldVersion = usesMod && versionWithoutMods();
    return [
      usesMod &&
        t('The mod is named in {0}. Claude Code loads it as it starts, except with --safe-mode.', file.path),
      usesStatusLine && t('The status line is set in {0}. It runs in a terminal only.', file.path),
      !usesMod && !usesStatusLine && noLongerConnected(file),
      ...restrictionsIn(file).map(
        (restriction) =>
          (usesMod || restriction.stopsStatusLine) && stoppedBy(restriction.setting, restriction.path),
      ),
      !!oldVersion && t('Claude Code {0} is on PATH, and mods need {1}.', oldVersion, FIRST_WITH_MODS),
      usesMod &&
        !usesStatusLine &&
        t('If no figure comes from a Pro or Max plan, connect again and add the status line.'),
    ];
  });
}
