import { existsSync, statSync } from 'node:fs';
import { homedir } from 'node:os';
import { isAbsolute, join } from 'node:path';
import type { Choice, Prompts } from '../../auth/prompts';
import { runsFeed } from '../../install/status-line';
import type { Profile, Profiles } from '../../feed/profiles';
import { statusLineCommandIn } from '../../feed/status-line';
import { filesIn, textOf } from '../../platform/files';
import { folderNamed, nameOfFolder } from '../../platform/paths';
import { cleanPasted } from '../../platform/text';
import { t } from '../../quota/language';
import { hasMod } from './mod';

export interface ProfileChoice {
  profile: Profile;
  statusLine?: boolean;
}

/** Asks only someone who has several profiles, or who has connected their one and come back for more. */
export async function chooseProfile(profiles: Profiles, prompts: Prompts): Promise<ProfileChoice> {
  const found = profilesHere(profiles);
  const textIn = (profile: Profile): { text: string } => ({ text: textOf(profile.settingsFile) ?? '' });
  const done = found.filter(
    (each) => profiles.store.connections.has(each.connectionId) && hasMod(textIn(each)),
  );
  if (found[0] && found.length === 1 && done.length === 0) return { profile: found[0] };

  const choices: Choice<ProfileChoice | null>[] = [
    ...found.map((profile) => ({
      label: nameOfFolder(profile.folder),
      description: done.includes(profile) ? t('Connected') : undefined,
      value: { profile },
    })),
    { label: t('Another profile folder…'), detail: t('One that you name in CLAUDE_CONFIG_DIR'), value: null },
    ...done
      .filter((profile) => !runsFeed(statusLineCommandIn(textIn(profile))))
      .map((profile) => ({
        label: t('Use the status line of {0} too', nameOfFolder(profile.folder)),
        detail: t('For an older Claude Code, or where its mods are turned off'),
        value: { profile, statusLine: true },
      })),
  ];
  const chosen = await prompts.pick(t('Which Claude Code profile?'), choices);
  return chosen ?? { profile: profiles.at(await askFolder(prompts)) };
}

/** The one that Claude Code would use if started from here comes first. */
function profilesHere(profiles: Profiles): Profile[] {
  const usual = profiles.feed.defaultFolder();
  const beside = filesIn(homedir())
    .filter((name) => /^\.claude[-_.]?\w/.test(name))
    .map((name) => join(homedir(), name))
    .filter((folder) => existsSync(join(folder, '.claude.json')));
  const others = [...profiles.list().map(({ folder }) => folder), ...beside];
  const folders = [
    profiles.folderFromEnvironment ?? [],
    existsSync(usual) ? usual : [],
    others.filter((folder) => existsSync(folder)),
  ].flat();
  const all = (folders.length > 0 ? folders : [usual]).map((folder) => profiles.at(folder));
  return [...new Map(all.map((profile) => [profile.name, profile])).values()];
}

async function askFolder(prompts: Prompts): Promise<string> {
  const answer = await prompts.input({
    title: t('Claude Code profile'),
    prompt: t('The folder that CLAUDE_CONFIG_DIR names, such as ~/.claude-work.'),
    validate: (text) =>
      isFolder(cleanPasted(text)) ? undefined : t('Give the full path of a folder that exists.'),
  });
  return folderNamed(cleanPasted(answer));
}

function isFolder(name: string): boolean {
  const folder = folderNamed(name);
  return (name.startsWith('~') || isAbsolute(name)) && existsSync(folder) && statSync(folder).isDirectory();
}
