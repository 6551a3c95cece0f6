import { delimiter } from 'node:path';
import type { Choice } from '../../auth/prompts';
import {
  alreadyConnected,
  findingsIn,
  noLongerConnected,
  stoppedBy,
  upkeepAndLogout,
} from '../../feed/driver';
import { FEED_SOURCE } from '../../feed/feed';
import { runsFeed } from '../../install/status-line';
import { Profiles, type Profile } from '../../feed/profiles';
import { readSettingsFile, type SettingsFile } from '../../feed/settings-file';
import { Setup } from '../../feed/setup';
import { statusLineCommandIn, statusLineRoute } from '../../feed/status-line';
import { textOf } from '../../platform/files';
import { nameOfFolder } from '../../platform/paths';
import { say, t } from '../../quota/language';
import type { Connection } from '../../store/connections';
import type { Store } from '../../store/store';
import type { Driver, Login, LoginContext, Upgrade } from '../provider';
import { chooseProfile, type ProfileChoice } from './choice';
import { claudeFeed, USAGE_CAUTION, USAGE_SOURCE } from './feed';
import { hasMod, modRoute } from './mod';
import { restrictionsIn, FIRST_WITH_MODS, versionWithoutMods } from './restrictions';
import { hasUsage, usageLogin } from './usage/driver';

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
  const { profile, statusLine: isAsked } = await chooseProfile(
    profiles,
    context.prompts,
    (each) => context.store.connections.has(each.connectionId) && hasMod(settingsOf(each)),
    statusLineChoice,
  );
  const [statusLine, mod] = [statusLineRoute(profiles, profile), modRoute(profiles)];
  const file = readSettingsFile(profile.settingsFile);
  const canUseMod = allowsMod(file, context.store);
  const wanted = [
    ...(canUseMod ? [mod] : []),
    ...(!canUseMod || isAsked || versionWithoutMods() ? [statusLine] : []),
  ];
  // The command line has a command of its own for that.
  const offersUsage = context.surroundings.editor !== undefined && !hasUsage(context.store, profile);
  const option = offersUsage
    ? { label: t('Connect and Ask for Usage'), detail: say(USAGE_CAUTION) }
    : undefined;
  const setup = new Setup(profiles, profile, [statusLine, mod]);
  const { isChanged, tookOption } = await setup.connect(wanted, context, option);
  if (option && isChanged) profiles.update(profile, { offeredAddOn: true });
  const restriction = restrictionsIn(file).find(({ stopsStatusLine }) => stopsStatusLine);
  const connected = tookOption
    ? t('Connected. New Claude Code conversations also report after each answer.')
    : t('Connected. Start a new Claude Code conversation; figures arrive with its first answer.');
  const done = isChanged ? connected : alreadyConnected(claudeFeed);
  return {
    message: restriction ? stoppedBy(restriction.setting, restriction.path) : done,
    ...(profile.identity !== null && { identity: profile.identity, account: nameOfFolder(profile.folder) }),
    ...(tookOption && { addOn: () => usageLogin(profile, context) }),
  };
}

function settingsOf({ settingsFile }: Profile): Pick<SettingsFile, 'text'> {
  return { text: textOf(settingsFile) ?? '' };
}

function statusLineChoice(profile: Profile): Choice<ProfileChoice>[] {
  if (runsFeed(statusLineCommandIn(settingsOf(profile)))) return [];
  const label = t('Use the status line of {0} too', nameOfFolder(profile.folder));
  const detail = t('For an older Claude Code, or where its mods are turned off');
  return [{ label, detail, value: { profile, statusLine: true } }];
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

function takeOffer(store: Store, connection: Connection): Upgrade | null {
  const profiles = new Profiles(claudeFeed, store);
  const profile = profiles.of(connection);
  return takeModOffer(profiles, profile) ?? takeUsageOffer(profiles, profile);
}

function takeModOffer(profiles: Profiles, profile: Profile): Upgrade | null {
  if (profiles.recordOf(profile).offered) return null;
  const file = readSettingsFile(profile.settingsFile);
  const wouldHelp = !hasMod(file) && allowsMod(file, profiles.store) && restrictionsIn(file).length === 0;
  if (!wouldHelp || !profiles.update(profile, { offered: true })) return null;
  const message = t(
    'Claude Code can now report its limits from its editor panel and from claude -p too, through a small plugin.',
  );
  return { message, action: t('Show the Change'), source: FEED_SOURCE };
}

/** It is made once, however many profiles there are. */
function takeUsageOffer(profiles: Profiles, profile: Profile): Upgrade | null {
  const isKnown = (each: Profile): boolean =>
    profiles.recordOf(each).offeredAddOn || hasUsage(profiles.store, each);
  if (profiles.list().some(isKnown) || !profiles.update(profile, { offeredAddOn: true })) return null;
  const message = t(
    'Claude Code does not report one model’s limits or extra usage. Quota Glance can ask it for them, in a way that Anthropic marks experimental.',
  );
  return { message, action: t('Show How'), source: USAGE_SOURCE };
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
        t('If no figure comes from a Pro, Max or Team plan, connect again and add the status line.'),
    ];
  });
}
