import { sayLabel, t } from '../quota/language';
import { cannotPay, type GroupStatus, type Severity } from '../quota/status';
import { BALANCE_ID } from '../quota/verdict';
import { groupFigureText, groupToneOf, needsAttention, shareText } from './figures';
import { formatPercent, formatRoughly, inert, joinParts, truncate, windowTag } from './format';
import { shortName } from './names';
import { isOutOfForce } from './reserve';
import type { Scene } from './scene';
import { hasFailed, summaryOf } from './summary';

const ICON = '$(pulse)';
/** Forty characters, less the icon and its space. */
const ROOM = 38;
const MIN_NAME = 6;

export interface StatusItem {
  text: string;
  spoken: string;
  severity: Severity;
  visible: boolean;
}

interface Segment {
  name: string;
  figure: string;
  isLow: boolean;
}

export function statusItemOf(scene: Scene): StatusItem {
  const { display, shown, inUse, accounts } = scene;
  const parts = shown.length > 0 ? shown.map((group) => segmentOf(group, scene)) : balanceSegments(scene);
  const lowElsewhere = scene.groups.filter(
    (group) => !shown.includes(group) && needsAttention(group, scene),
  ).length;
  const line = fit(parts, lowElsewhere, display.showWindow ? ' | ' : ' · ');
  // The background is coloured only for a group that is shown, or it would seem to be about another.
  const colours = inUse && !inUse.stale && (display.iconOnly || shown.includes(inUse));
  const isHealthy =
    lowElsewhere === 0 &&
    shown.every((group) => groupToneOf(group, scene) === 'normal' && group.expected !== 'stopped');
  const hasTrouble = accounts.some(
    (account) => hasFailed(account) || cannotPay(account, scene.now) || isOutOfForce(account, scene),
  );
  const spoken = shown.map((group) => spokenOf(group, scene));
  if (lowElsewhere > 0) spoken.push(t('{0} more low', lowElsewhere));
  return {
    text: display.iconOnly ? ICON : `${ICON} ${inert(line || t('Quota'))}`,
    spoken: t('Quota: {0}', spoken.join('; ') || line || t('no figures yet')),
    severity: colours ? groupToneOf(inUse, scene) : 'normal',
    visible: !display.hideWhenHealthy || !isHealthy || hasTrouble,
  };
}

function segmentOf(group: GroupStatus, scene: Scene): Segment {
  return {
    name: shortName(group, scene),
    figure: marked(figureOf(group, scene), group.stale && !group.binding?.checking),
    isLow: needsAttention(group, scene),
  };
}

function figureOf(group: GroupStatus, scene: Scene): string {
  const { expected, payer, percent, binding } = group;
  if (
    expected === 'stopped' ||
    expected === 'reserve' ||
    !percent ||
    !binding ||
    binding.limit.id === BALANCE_ID
  )
    return groupFigureText(group, scene);
  // A bare percentage is what is left.
  const figure = scene.display.showUsed ? shareText(percent, scene) : formatPercent(percent);
  // A budget for paid use has no window; what another window has left is of no use meanwhile.
  if (payer) return binding.limit.windowMinutes ? groupFigureText(group, scene) : t('extra {0}', figure);
  const tagged = `${figure} ${windowTag(binding.limit)}`.trim();
  if (!scene.display.showWindow) return isThereByForecast(group, scene) ? tagged : figure;
  const { resetsAt } = binding.limit;
  return joinParts(tagged, resetsAt !== null && formatRoughly(resetsAt - scene.now));
}

/** A bare percentage would be a riddle where it warns without being low, or is not the group's lowest. */
function isThereByForecast({ binding, limits }: GroupStatus, { display }: Scene): boolean {
  const percent = binding?.endsAt ? (binding.percent ?? 0) : 0;
  return percent > display.warningPercent || limits.some((other) => (other.percent ?? 100) < percent);
}

/** Balances are shown only when there is no limit at all. */
function balanceSegments(scene: Scene): Segment[] {
  const withBalance = scene.accounts.filter(({ reading }) => reading?.credits.length);
  return withBalance.slice(0, 2).flatMap((account) => {
    const { text, tone } = summaryOf(account, scene);
    const figure = tone === 'error' ? `${text} (${t('too low')})` : text;
    return text ? { name: account.providerLabel, figure: marked(figure, account.stale), isLow: false } : [];
  });
}

function marked(figure: string, stale: boolean): string {
  return stale ? `${figure} (${t('stale')})` : figure;
}

function spokenOf(status: GroupStatus, scene: Scene): string {
  return `${sayLabel(status.group.label)}, ${marked(groupFigureText(status, scene), status.stale)}`;
}

/** Fits the text: shortens names first, then leaves out the last groups. A figure is never cut, nor is "+1 low". */
function fit(parts: Segment[], lowElsewhere: number, separator: string): string {
  for (let count = parts.length; count > 0; count--) {
    const leftOut = parts.slice(count);
    const low = lowElsewhere + leftOut.filter((part) => part.isLow).length;
    const rest = low > 0 ? separator + t('+{0} low', low) : leftOut.length > 0 ? ` +${leftOut.length}` : '';
    for (let length = ROOM; length >= MIN_NAME; length--) {
      const text =
        parts
          .slice(0, count)
          .map(({ name, figure }) => `${shorten(name, length)} ${figure}`)
          .join(separator) + rest;
      if (text.length <= ROOM) return text;
    }
  }
  return parts[0] && parts[0].figure.length <= ROOM ? parts[0].figure : '';
}

/** Related names differ at their end, as "Gemini 4 Argon" does from "Gemini", so the end is what stays. */
function shorten(whole: string, length: number): string {
  const name = whole.length > length ? whole.replace(/ \((.*)\)$/, ' $1') : whole;
  const ending = name.slice(name.lastIndexOf(' ') + 1);
  const keepsEnding = name.length > length && ending.length <= length - 2;
  return keepsEnding ? truncate(name, length - ending.length) + ending : truncate(name, length);
}
