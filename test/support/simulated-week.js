/** A week of parallel work in five projects, whose true shares are known. */
import { thin } from '../../src/quota/history.ts';
import {
  account,
  DAY,
  group,
  HOUR,
  MINUTE,
  NOW,
  request,
  SECOND,
  seededRandom,
  spent,
  week,
} from './data.js';

const ELSEWHERE = 'elsewhere';
const PROJECTS = ['/a', '/b', '/c', '/d', '/e'];
const START = NOW - 7 * DAY + HOUR;
const USED = 80;
const WORKING_HOURS = [9, 15];

/** Each has its conversation's requests, a few seconds apart. Those of one day overlap. */
function conversationsOf(random, { priceError = 1, elsewhere = 0, elsewhereHours = WORKING_HOURS }) {
  const between = (low, high) => low + random() * (high - low);
  // What the vendor really charges for each project's model, beside the price that we go by.
  const skews = new Map(PROJECTS.map((root) => [root, priceError ** between(-1, 1)]));
  const conversation = (root, day, [from, to]) => {
    let at = START + day * DAY + between(from, to) * HOUR;
    const size = between(0.3, 3);
    return Array.from({ length: Math.ceil(between(10, 150)) }, () => {
      const [costUsd, tookMs] = [size * between(0.2, 2), between(2, 40) * SECOND];
      at += tookMs + between(1, 20) * SECOND;
      return { ...request(at - tookMs, root, { costUsd, tookMs }), charge: costUsd * (skews.get(root) ?? 1) };
    });
  };
  const days = [0, 1, 2, 3, 4, 5, 6];
  const recorded = days.flatMap((day) =>
    Array.from({ length: 8 }, () =>
      conversation(PROJECTS[Math.floor(random() ** 2 * 5)], day, WORKING_HOURS),
    ),
  );
  const others = days.flatMap((day) => [1, 2, 3].map(() => conversation(ELSEWHERE, day, elsewhereHours)));
  const scale = (all, points) => {
    const total = all.flat().reduce((sum, { charge }) => sum + charge, 0);
    for (const each of all.flat()) each.charge *= points / total;
    return all;
  };
  return [...scale(recorded, USED * (1 - elsewhere)), ...scale(others, USED * elsewhere)];
}

/**
 * The vendor charges a request as it ends, and gives whole percents. With `isPolled` the figure is read every minute, as
 * Codex's is, and otherwise as each recorded request begins, as Claude Code's is. History is thinned as the store thins it.
 */
export function simulateWeek(seed, { isPolled = false, ...conditions }) {
  const conversations = conversationsOf(seededRandom(seed * 7919), conditions);
  const endOf = ({ at, tookMs }) => at + tookMs;
  const charged = conversations.flat().sort((a, b) => endOf(a) - endOf(b));
  const recorded = charged.filter(({ root }) => root !== ELSEWHERE);
  const times = isPolled
    ? Array.from({ length: (NOW - START) / MINUTE }, (_, minute) => START + (minute + 1) * MINUTE)
    : recorded.map(({ at }) => at + SECOND).sort((a, b) => a - b);

  const points = [{ at: START + 1, percent: 100, gapFrom: 0 }];
  let [used, next, readAt] = [0, 0, START];
  for (const at of times) {
    while (next < charged.length && endOf(charged[next]) <= at) used += charged[next++].charge;
    const [percent, gapFrom] = [100 - Math.floor(used + 1e-9), at - readAt > 15 * MINUTE ? readAt : null];
    if (percent !== points.at(-1).percent || gapFrom) points.push({ at, percent, gapFrom });
    readAt = at;
  }

  const figure = points.at(-1).percent;
  const owner = account([group('Plan', week(figure, 1))], { readAt });
  const told = isPolled ? recorded.map((each) => ({ ...each, at: endOf(each), tookMs: 0 })) : recorded;
  const spending = spent(owner, thin(points, NOW, { keepsSteps: true }), told);
  const leftAt = (time) => points.findLast(({ at }) => at <= time).percent;
  const sumOf = (amounts) => amounts.reduce((sum, amount) => sum + amount, 0);
  const rows = [...PROJECTS, ELSEWHERE].map((name) => ({
    truth: sumOf(charged.slice(0, next).map(({ root, charge }) => (root === name ? charge : 0))),
    estimate:
      name === ELSEWHERE
        ? spending.elsewhere
        : (spending.projects.find(({ root }) => root === name)?.percent ?? 0),
    byConversation:
      name === ELSEWHERE
        ? NaN
        : sumOf(
            conversations.map((all) =>
              all[0].root === name ? leftAt(all[0].at) - leftAt(endOf(all.at(-1))) : 0,
            ),
          ),
  }));
  const worstOf = (kind, among) => Math.max(...among.map((row) => Math.abs(row[kind] - row.truth)));
  return {
    used: 100 - figure,
    total: sumOf(rows.map(({ estimate }) => estimate)),
    /** In points of the week, for the project that is furthest off. */
    projectError: worstOf('estimate', rows.slice(0, -1)),
    elsewhereError: worstOf('estimate', rows.slice(-1)),
    byConversationError: worstOf('byConversation', rows.slice(0, -1)),
  };
}
