import type { Choice } from '../../auth/prompts';
import { diagnosisOf } from '../../feed/diagnosis';
import { alreadyConnected, upkeepAndLogout } from '../../feed/driver';
import { FEED_SOURCE } from '../../feed/feed';
import { stoppedBy } from '../../feed/links';
import { Profiles, type Profile } from '../../feed/profiles';
import { readSettingsFile, type SettingsFile } from '../../feed/settings-file';
import { Setup } from '../../feed/setup';
import { noteStatusLine, statusLineCommandIn, statusLineRoute } from '../../feed/status-line';
import { statusLineChangesIn } from '../../feed/status-line-change';
import { runsFeed } from '../../install/recognise';
import { QuotaError } from '../../platform/errors';
import { textOf } from '../../platform/files';
import { nameOfFolder } from '../../platform/paths';
import { say, t } from '../../quota/language';
import type { Connection } from '../../store/connections';
import type { Store } from '../../store/store';
import type { Diagnosis, Driver, Login, LoginContext, Upgrade } from '../provider';
import { chooseProfile, type ProfileChoice } from './choice';
import { claudeFeed, USAGE_CAUTION, USAGE_SOURCE } from './feed';
import { hasMod, modRoute } from './mod';
import { canHoldPlugins, hiddenPlugins } from './plugins';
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
  const { profile, statusLine: isAsked } = await choose(profiles, context);
  const [statusLine, mod] = [statusLineRoute(profiles, profile), modRoute(profiles)];
  const file = readSettingsFile(profile.settingsFile);
  demandAllowed(file, true);
  const canUseMod = restrictionsIn(file).length === 0 && canHoldPlugins(context.store);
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
  const { isChanged, tookOption, apply } = await setup.propose(wanted, context, option);
  // This can fail or be cancelled, so it comes before anything is written.
  const addOn = tookOption ? await usageLogin(profile, context) : undefined;
  const undo = apply();
  if (option && isChanged) profiles.update(profile, { offeredAddOn: true });
  const connected = tookOption
    ? t('Connected. New Claude Code conversations also report after each answer.')
    : t('Connected. Start a new Claude Code conversation; figures arrive with its first answer.');
  return {
    message: isChanged ? connected : alreadyConnected(claudeFeed),
    ...(profile.identity !== null && { identity: profile.identity, account: nameOfFolder(profile.folder) }),
    addOn,
    undo,
  };
}

async function choose(profiles: Profiles, { store, prompts, again }: LoginContext): Promise<ProfileChoice> {
  if (again) {
    const profile = profiles.of(again);
    return { profile, statusLine: statusLineChangesIn(store).read(profile.name) !== null };
  }
  const isConnected = (each: Profile): boolean =>
    store.connections.has(each.connectionId) && hasMod(settingsOf(each));
  return chooseProfile(profiles, prompts, isConnected, statusLineChoice);
}

/** Throws if a setting stops the mod and, where there is one, the status line too. */
function demandAllowed(file: SettingsFile, hasStatusLine: boolean): void {
  const restriction = restrictionsIn(file).find(({ stopsStatusLine }) => stopsStatusLine || !hasStatusLine);
  if (restriction) throw new QuotaError('bad-file', stoppedBy(restriction.setting, restriction.path));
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

function takeOffer(store: Store, connection: Connection): Upgrade | null {
  const profiles = new Profiles(claudeFeed, store);
  const profile = profiles.of(connection);
  return takeModOffer(profiles, profile) ?? takeUsageOffer(profiles, profile);
}

function takeModOffer(profiles: Profiles, profile: Profile): Upgrade | null {
  if (profiles.recordOf(profile).offered) return null;
  const file = readSettingsFile(profile.settingsFile);
  const hasOnlyStatusLine = !hasMod(file) && runsFeed(statusLineCommandIn(file));
  const wouldHelp = hasOnlyStatusLine && canHoldPlugins(profiles.store) && restrictionsIn(file).length === 0;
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

function diagnose(store: Store, connection: Connection): Diagnosis {
  const profiles = new Profiles(claudeFeed, store);
  return diagnosisOf(profiles, profiles.of(connection), (file, note) => {
    const [usesMod, usesStatusLine] = [hasMod(file), runsFeed(statusLineCommandIn(file))];
    if (usesMod)
      note(
        t('The mod is named in {0}. Claude Code loads it as it starts, except with --safe-mode.', file.path),
      );
    noteStatusLine(file, note);
    if (usesMod && hiddenPlugins(file).length > 0)
      note(
        t(
          'That setting hides plugins in your CLAUDE_CODE_PLUGIN_DIRS variable. Connect again to keep them loaded.',
        ),
      );
    if (usesMod || usesStatusLine) demandAllowed(file, usesStatusLine);
    if (!usesMod || usesStatusLine) return;

    const oldVersion = versionWithoutMods();
    if (oldVersion) {
      throw new QuotaError(
        'too-old',
        'Claude Code {0} is on PATH, and mods need {1}. Update it, or connect again to add the status line.',
        oldVersion,
        FIRST_WITH_MODS,
      );
    }
    note(
      t(
        'If no figure comes from a Pro, Max or Team plan, run “claude doctor”: one invalid setting makes it ignore the file. If that finds none, connect again and add the status line.',
      ),
    );
  });
}
