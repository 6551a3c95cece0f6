/** The words about a reserve as a whole. Those about one limit's are with its row. */
import { typedPercent } from '../platform/text';
import { isHolding, reachedAmong, type Reached } from '../quota/hold';
import { say, t } from '../quota/language';
import type { Account, Reserve } from '../quota/model';
import { liftEndOf } from '../quota/reserve';
import { reserveStateOf, type ReserveState } from '../quota/reserve-state';
import { shareText } from './figures';
import { formatAge, limitTitle } from './format';
import { limitRowOf } from './limit-row';
import { shortName } from './names';
import type { Action } from './panel-model';
import type { Scene } from './scene';

export interface ReserveNotice {
  /** Tells it from the account's other notices. */
  id: string;
  text: string;
  /** False for a reserve that simply works, whose line goes under the limits. */
  needsUser: boolean;
  action?: Action;
}

/** A line for the state of each of an account's reserves, and one more while its reserve stops work. */
export function reserveNoticesOf(account: Account, scene: Scene): ReserveNotice[] {
  const { reserve, otherReserves = [], key: subject } = account;
  if (!reserve) return [];
  const states = [reserve, ...otherReserves].map((each): ReserveNotice => {
    const { state, summary, detail, action } = reserveWordsOf(each, account, scene);
    // The account's problem has its own line and action, just above.
    const isSaidAbove = account.problem !== null && say(account.problem.message) === detail;
    const text =
      `${otherReserves.length > 0 ? `${each.folder}: ` : ''}${summary} ${isSaidAbove ? '' : detail}`.trim();
    return { id: each.key, text, needsUser: state === 'not-in-force', ...(!isSaidAbove && { action }) };
  });
  if (!reachedAmong(scene.groupsOf(account)).some(isHolding)) return states;
  const action: Action = { kind: 'useReserve', label: t('Use the Reserve'), subject };
  return [{ id: 'reached', text: reachedText(reserve.percent), needsUser: true, action }, ...states];
}

export interface ReserveWords {
  state: ReserveState['state'];
  /** "in force" */
  name: string;
  /** "Keeping 10% of each limit: in force." */
  summary: string;
  /** The evidence or the cause. */
  detail: string;
  action?: Action;
}

export function reserveWordsOf(reserve: Reserve, account: Account, scene: Scene): ReserveWords {
  const status = reserveStateOf(reserve, account.reading, scene.now);
  const { state } = status;
  const { percent, lookedAt, caveat } = reserve;
  const name = {
    'in-force': t('in force'),
    unconfirmed: t('not yet confirmed'),
    lifted: t('lifted'),
    'not-in-force': t('not in force'),
  }[state];
  if (state === 'not-in-force') {
    const summary = t('Your {0}% reserve is not in force.', percent);
    return {
      state,
      name,
      summary,
      detail: `${status.canStop ? t('Some conversations still check it.') : ''} ${say(status.cause)}`.trim(),
      action: actionAgainst(status, account),
    };
  }
  const summary =
    percent === 0
      ? t('Stopping before paid use: {0}.', name)
      : t('Keeping {0}% of each limit: {1}.', percent, name);
  const evidence =
    lookedAt === null
      ? t('It applies to conversations that start from now on, and their first request confirms it.')
      : state === 'unconfirmed'
        ? t(
            'The tool’s settings have changed since it last looked at a request. The next request confirms it.',
          )
        : t('It last looked at a request {0}.', formatAge(lookedAt, scene.now));
  const lifts = scene
    .groupsOf(account)
    .flatMap((group) =>
      group.limits.flatMap((limit) =>
        limit.reserve === 'lifted' ? liftedSentence({ group, status: limit }, scene) : [],
      ),
    );
  const sentences = [...lifts, ...(state === 'lifted' ? [] : [evidence]), ...(caveat ? [say(caveat)] : [])];
  return { state, name, summary, detail: sentences.join(' ') };
}

export function isOutOfForce({ reserve, otherReserves = [], reading }: Account, { now }: Scene): boolean {
  return [reserve, ...otherReserves].some(
    (each) => each && reserveStateOf(each, reading, now).state === 'not-in-force',
  );
}

function actionAgainst(
  { by, cause }: Extract<ReserveState, { cause: unknown }>,
  { key: subject }: Account,
): Action | undefined {
  if (by === 'report' || cause.remedy?.kind === 'turn-on') return undefined;
  if (by !== 'fault') return { kind: 'refresh', label: t('Check Again'), subject };
  return cause.remedy?.kind === 'set-reserve'
    ? { kind: 'keepReserve', label: t('Set It Again'), subject }
    : { kind: 'doctor', label: t('Run Doctor'), subject };
}

function reachedText(percent: number): string {
  return percent === 0 ? t('Your reserve stops paid use.') : t('Your {0}% reserve is reached.', percent);
}

/** "Your 10% reserve is reached. Codex’s week has 9% left, and resets Mon 18:30 (2d 22h)." */
export function reachedSentences(reached: Reached, scene: Scene): string {
  const { group, status } = reached;
  const [name, left] = [titleOf(reached, scene), shareText(status.percent ?? 0, scene)];
  const { resetMoment } = limitRowOf(status, scene);
  const figure = resetMoment
    ? t('{0} has {1}, and resets {2}.', name, left, resetMoment)
    : t('{0} has {1}.', name, left);
  const percent = group.account.reserve?.percent ?? 0;
  const isKept = status.canStop;
  return `${isKept ? reachedText(percent) : t('Your {0}% reserve is not in force.', percent)} ${figure}`;
}

/** Says until when a limit may be used that is lifted, or is being lifted now. */
export function liftedSentence(reached: Reached, scene: Scene): string {
  const { group, status } = reached;
  const lift = status.reserve === 'lifted' ? group.account.reserve?.lifts[status.limit.id] : undefined;
  const until = lift ?? liftEndOf(status.limit, scene.now);
  return t(
    'The reserve of {0} may be used until {1}.',
    titleOf(reached, scene),
    scene.locale.moment(until, scene.now),
  );
}

function titleOf({ group, status }: Reached, scene: Scene): string {
  return limitTitle(shortName(group, scene), status.limit);
}

/** Null for anything but a percentage under 100. */
export function reservePercentIn(text: string): number | null {
  const percent = typedPercent(text);
  return percent < 100 ? percent : null;
}
