import { hasReset } from '../quota/cycle';
import { t } from '../quota/language';
import type { Reading } from '../quota/model';
import { MINUTE } from '../quota/time';
import { formatDuration, formatPercent, joinParts, limitName } from '../view/format';

/** What a tool shows as its status line: "5h 82% left · 7d 56% left". */
export function feedLine({ groups }: Reading, now: number): string {
  const lines = groups.map(({ label, limits }) => {
    const figures = limits.flatMap((limit) => {
      if (limit.remainingPercent === null || hasReset(limit, now)) return [];
      const window =
        limit.windowMinutes === null ? limitName(limit) : formatDuration(limit.windowMinutes * MINUTE);
      return `${window} ${t('{0} left', formatPercent(limit.remainingPercent))}`;
    });
    return figures.length > 0 && groups.length > 1
      ? `${label} ${joinParts(...figures)}`
      : joinParts(...figures);
  });
  return lines.filter(Boolean).join(' | ');
}
