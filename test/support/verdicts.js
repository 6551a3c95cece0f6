/** What the surfaces say of some figures. */
import { availabilityOf } from '../../src/quota/availability.ts';
import { reportOf } from '../../src/quota/report.ts';
import { statusItemOf } from '../../src/view/status-item.ts';
import { account, NOW, scene } from './data.js';
import { reading } from './properties.js';

export const accountWith = (figures, fields) => account([], { reading: reading(figures), ...fields });

export const answer = (figures, need) =>
  availabilityOf([accountWith(figures)], { minPercent: 0, hidden: [], ...need }, NOW).answer;

export const statusText = (figures) =>
  statusItemOf(scene([accountWith(figures)])).text.replace('$(pulse) ', '');

export function verdicts(figures, fields) {
  const [{ groups, verdict = [] }] = reportOf([accountWith(figures, fields)], NOW).accounts;
  return [...groups.map((each) => each.verdict), verdict].flat().join(' ');
}
