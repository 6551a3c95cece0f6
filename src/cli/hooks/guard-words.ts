import { nameOfFolder } from '../../platform/paths';
import { plainLine } from '../../platform/text';
import type { Profile } from '../../profiles/tool';
import type { Reached } from '../../quota/hold';
import type { Stop } from '../../reserve/gate';
import { reachedSentences } from '../../view/reserve';
import { sceneOf } from '../../view/scene';
import { settingsFrom } from '../../view/settings';
import { plainLocale } from '../drawing/locale';

export function stopAt(reached: Reached, profile: Profile): Stop {
  const scene = sceneOf([], Date.now(), settingsFrom(() => undefined).display, plainLocale);
  const reason = plainLine(`Quota Glance: ${reachedSentences(reached, scene)}`);
  const command = plainLine(liftCommand(profile));
  return {
    reason,
    line: `${reason} To go on until then, choose Use the Reserve in the editor, or run: ${command}`,
  };
}

/** The command that lifts this profile's reserve, from whichever shell it is run. */
export function liftCommand({ tool, folder }: Profile): string {
  const command = `quota-glance reserve ${tool.name} lift`;
  return folder === tool.usualFolder()
    ? command
    : `${command} (with ${tool.variable ?? ''} set to ${nameOfFolder(folder)})`;
}
