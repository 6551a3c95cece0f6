import { sayLabel, t } from '../quota/language';
import { severityOf, type GroupStatus, type Severity } from '../quota/status';
import { amountText, groupFigureText } from './figures';
import { formatPercent, inert, truncate } from './format';
import { shortName } from './names';
import type { Scene } from './scene';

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

interface Part {
  name: string;
  figure: string;
}

export function statusItemOf(scene: Scene): StatusItem {
  const { display, shown, inUse, accounts } = scene;
  const parts = shown.length > 0 ? shown.map((group) => partOf(group, scene)) : balanceParts(scene);
  // A background for a group that is not on show would be read as that of one which is.
  const colours = inUse && !inUse.account.stale && (display.iconOnly || shown.includes(inUse));
  const isHealthy = [...shown, ...(inUse ? [inUse] : [])].every(
    (group) => severityOf(group, display) === 'normal' && group.state !== 'blocked',
  );
  const hasTrouble = accounts.some(
    ({ problem }) => problem && !['not-running', 'waiting'].includes(problem.code),
  );
  return {
    text: display.iconOnly ? ICON : `${ICON} ${inert(fit(parts) || t('Quota'))}`,
    spoken: t(
      'Quota: {0}',
      shown.map((group) => spokenOf(group, scene)).join('; ') || fit(parts) || t('no figures yet'),
    ),
    severity: colours ? severityOf(inUse, display) : 'normal',
    visible: !display.hideWhenHealthy || !isHealthy || hasTrouble,
  };
}

function partOf(group: GroupStatus, scene: Scene): Part {
  const figure =
    group.state === 'ok' && group.percent !== null
      ? formatPercent(group.percent)
      : groupFigureText(group, scene);
  return {
    name: shortName(group, scene),
    figure: marked(figure, group.account.stale && !group.binding?.checking),
  };
}

/** Balances are shown only when there is no limit at all. */
function balanceParts(scene: Scene): Part[] {
  return scene.accounts.slice(0, 2).flatMap(({ providerLabel, reading, stale }) => {
    const figure = reading?.credits[0] && amountText(reading.credits[0], scene);
    return figure ? { name: providerLabel, figure: marked(figure, stale) } : [];
  });
}

function marked(figure: string, stale: boolean): string {
  return stale ? `${figure} (${t('stale')})` : figure;
}

function spokenOf(status: GroupStatus, scene: Scene): string {
  return `${sayLabel(status.group.label)}, ${marked(groupFigureText(status, scene), status.account.stale)}`;
}

/** Shortens names first, then leaves out the last groups. A figure is never cut. */
function fit(parts: Part[]): string {
  for (let count = parts.length; count > 0; count--) {
    const rest = count < parts.length ? ` +${parts.length - count}` : '';
    for (let length = ROOM; length >= MIN_NAME; length--) {
      const text =
        parts
          .slice(0, count)
          .map(({ name, figure }) => `${shorten(name, length)} ${figure}`)
          .join(' · ') + rest;
      if (text.length <= ROOM) return text;
    }
  }
  return parts[0] && parts[0].figure.length <= ROOM ? parts[0].figure : '';
}

/** Related names differ at their end, as "Gemini 4 Argon" does from "Gemini", so the end is what stays. */
function shorten(name: string, length: number): string {
  const ending = name.slice(name.lastIndexOf(' ') + 1);
  const keepsEnding = name.length > length && ending.length <= length - 2;
  return keepsEnding ? truncate(name, length - ending.length) + ending : truncate(name, length);
}
