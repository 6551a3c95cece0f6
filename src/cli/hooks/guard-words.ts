import { nameOfFolder } from '../../platform/paths';
import { plainLine } from '../../platform/text';
import type { Stop } from '../../providers/guard';
import type { Reached } from '../../quota/hold';
import { variableFor, type GuardedProfile } from '../../reserve/profiles';
import { reachedSentences } from '../../view/reserve';
import { sceneOf } from '../../view/scene';
import { settingsFrom } from '../../view/settings';
import { plainLocale } from '../drawing/locale';

export function stopAt(reached: Reached, profile: GuardedProfile): Stop {
  const scene = sceneOf([], Date.now(), settingsFrom(() => undefined).display, plainLocale);
  const reason = plainLine(`Quota Glance: ${reachedSentences(reached, scene)}`);
  const command = plainLine(liftCommand(profile));
  return {
    reason,
    line: `${reason} To go on until then, choose Use the Reserve in the editor, or run: ${command}`,
  };
}

/** It is for this profile, from whichever shell it is run. */
export function liftCommand(profile: GuardedProfile): string {
  const [command, variable] = [`quota-glance reserve ${profile.provider.id} lift`, variableFor(profile)];
  return variable ? `${command} (with ${variable} set to ${nameOfFolder(profile.folder)})` : command;
}
