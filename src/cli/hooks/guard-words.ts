/** What a guard says in a tool. */
import type { Payer } from '../../accounts/payers';
import { nameOfFolder } from '../../platform/paths';
import { plainLine } from '../../platform/text';
import type { Profile } from '../../profiles/tool';
import type { Reached } from '../../quota/hold';
import type { Stop } from '../../reserve/gate';
import { shortName } from '../../view/names';
import { liftEndText, reachedSentences, reachedText } from '../../view/reserve';
import { sceneOf } from '../../view/scene';
import { settingsFrom } from '../../view/settings';
import { plainLocale } from '../drawing/locale';

export function stopAt(reached: Reached, { standing, account }: Payer, profile: Profile): Stop {
  const scene = sceneOf([], Date.now(), settingsFrom(() => undefined).display, plainLocale);
  const { group, status, kept } = reached;
  // A held request is stopped even while its reserve could stop no new one.
  const sentences = reachedSentences({ ...reached, status: { ...status, canStop: true } }, scene);
  const reason = plainLine(`Quota Glance: ${sentences}`);
  const liftEnd = liftEndText(reached, scene);
  const until = kept.until === null ? 'the reserve is lifted' : scene.locale.moment(kept.until, scene.now);
  const { label, restartAdvice = '' } = profile.tool;
  const former = `This ${label} was started before the sign-in last changed, and is judged by the earlier sign-in. ${restartAdvice}`;
  const command = liftCommand(profile);
  return {
    reason,
    line: plainLine(
      standing === 'former'
        ? `${reason} ${former} To use the reserve instead, run: ${command}`
        : `${reason} To go on until ${liftEnd}, choose Use the Reserve in the editor, or run: ${command}`,
    ),
    waiting: plainLine(
      `Waiting until ${until}. ${reachedText(reached)}${standing === 'former' ? ` ${former}` : ''}`,
    ),
    waits: account.reserve?.wait ?? false,
    liftEnd,
    group: shortName(group, scene),
    limit: status.limit,
  };
}

/** The command that lifts this profile's reserve, from whichever shell it is run. */
export function liftCommand({ tool, folder }: Profile): string {
  const command = `quota-glance reserve ${tool.name} lift`;
  return folder === tool.usualFolder()
    ? command
    : `${command} (with ${tool.variable ?? ''} set to ${nameOfFolder(folder)})`;
}
