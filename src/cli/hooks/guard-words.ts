/** What a guard says in a tool. */
import type { Payer } from '../../accounts/payers';
import { nameOfFolder } from '../../platform/paths';
import { plainLine } from '../../platform/text';
import type { Profile } from '../../profiles/tool';
import { isHolding, reachedAmong, type Reached } from '../../quota/hold';
import { isMain, type Reserve } from '../../quota/model';
import { reserveStateOf } from '../../quota/reserve-state';
import { statusOfGroups, type LimitStatus } from '../../quota/status';
import { WEEK_MINUTES } from '../../quota/time';
import type { Stop } from '../../reserve/gate';
import { formatAge, formatPercent, joinParts, windowName, windowTag } from '../../view/format';
import { shortName } from '../../view/names';
import { liftEndText, reachedSentences } from '../../view/reserve';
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
  const former = `This ${label} was started with an earlier sign-in, whose limit that is. ${restartAdvice}`;
  const command = liftCommand(profile);
  return {
    reason,
    line: plainLine(
      standing === 'former'
        ? `${reason} ${former} To use the reserve instead, run: ${command}`
        : `${reason} To go on until ${liftEnd}, choose Use the Reserve in the editor, or run: ${command}`,
    ),
    waiting: plainLine(
      `Waiting until ${until}. ${standing === 'former' ? `${sentences} ${former}` : sentences.replace(/(?<=\.) .*/, '')}`,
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

/** "5h 79% · week 69% left · 10% kept". Null for an account with no reserve. */
export function footerOf({ account, standing }: Payer, now: number): string | null {
  const { reserve, reading, readAt, stale } = account;
  if (!reserve) return null;
  if (!reserveStateOf(reserve, reading, now).canStop) return 'reserve not in force';
  const groups =
    standing === 'present' ? statusOfGroups(account, now).filter(({ group }) => isMain(group)) : [];
  const limits = groups.flatMap((group) => group.limits).reverse();
  const figures = joinParts(
    ...limits.map((each) => each.percent !== null && `${tagOf(each)} ${formatPercent(each.percent)}`),
  );
  const age = stale && readAt !== null ? ` ${formatAge(readAt, now)}` : '';
  const state = reachedAmong(groups).some(isHolding)
    ? 'reserve reached'
    : limits.some(({ kept }) => kept?.standing === 'lifted')
      ? 'reserve lifted'
      : keptText(reserve, limits);
  return plainLine(joinParts(figures && `${figures} left${age}`, state));
}

function tagOf({ limit }: LimitStatus): string {
  return limit.label === null && limit.windowMinutes !== WEEK_MINUTES
    ? windowTag(limit)
    : windowName(limit).toLowerCase();
}

function keptText({ percent, window, daily }: Reserve, limits: LimitStatus[]): string {
  const floor = window === null ? `${percent}% kept` : `${percent}% of ${window} kept`;
  if (!daily) return percent === 0 && window === null ? 'no paid use' : floor;
  const week = limits.find(({ limit }) => limit.windowMinutes === WEEK_MINUTES)?.kept;
  return week ? `${formatPercent(week.percent)} of week kept today` : 'week kept by day';
}
