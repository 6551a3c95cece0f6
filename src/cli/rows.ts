/** The words of the table, whether it is drawn in columns or with bars. All of them are free of escapes. */
import { plainLine } from '../platform/text';
import { say } from '../quota/language';
import { isLeftOut, type Account } from '../quota/model';
import { cannotPay, type GroupStatus, type LimitStatus, type Severity } from '../quota/status';
import {
  adviceText,
  amountText,
  creditRemark,
  figureText,
  paceText,
  resetMoment,
  toneOf,
  warningText,
} from '../view/figures';
import { formatAge, formatPercent, joinParts, limitName } from '../view/format';
import { accountTitle, provenance } from '../view/names';
import type { Scene } from '../view/scene';

export interface TableRow {
  window: string;
  /** Null where there is no bar to draw. */
  percent: number | null;
  left: string;
  resets: string;
  remark: string;
  /** The remark only says that all is well. */
  lasts: boolean;
  severity: Severity;
}

export interface Block {
  title: string;
  provenance: string;
  problem: string;
  groups: { label: string; rows: TableRow[] }[];
  credits: string[];
}

export interface Sheet {
  blocks: Block[];
  /** What to do next, if anything. */
  advice: string;
}

export function sheetOf(scene: Scene): Sheet {
  const blocks = [...scene.accounts, ...scene.remembered].map((account) => blockOf(account, scene));
  const advice = plainLine(adviceText(scene.inUse, scene));
  return { blocks, advice: blocks.length > 0 ? advice : 'Nothing is connected. See quota-glance --help.' };
}

function blockOf(account: Account, scene: Scene): Block {
  const { reading, readAt, problem, remembered } = account;
  const seen =
    remembered && readAt !== null && joinParts(reading?.plan, `last seen ${formatAge(readAt, scene.now)}`);
  return {
    title: plainLine(accountTitle(account, scene)),
    provenance: plainLine(seen || provenance(account, scene)),
    problem: problem ? plainLine(say(problem.message)) : '',
    groups: scene.groupsOf(account).map((status) => ({
      label: plainLine(status.group.label),
      rows: status.limits.map((limit) => rowOf(limit, status, scene)),
    })),
    credits: [
      ...(reading?.credits ?? []).map((credit) =>
        plainLine(joinParts(`${credit.label} ${amountText(credit, scene)}`, creditRemark(credit, scene))),
      ),
      ...(cannotPay(account, scene.now) ? ['The balance cannot pay for calls.'] : []),
    ],
  };
}

function rowOf(status: LimitStatus, group: GroupStatus, scene: Scene): TableRow {
  const { limit, blocked, percent, checking, pace } = status;
  const { remembered, stale } = group.account;
  const row = { window: plainLine(limitName(limit)), lasts: false, severity: 'normal' } as const;
  // Nobody is checking a stale account, and what stopped it before the reset no longer holds.
  if (stale && (checking || (limit.disabled && group.limits.some((each) => each.checking)))) {
    const resets = checking ? figureText(status, scene, stale) : '';
    return { ...row, percent: null, left: '-', resets, remark: '' };
  }

  const shown = blocked ? null : percent;
  const note = noteOf(status, group, scene);
  return {
    ...row,
    percent: shown,
    left: shown === null ? plainLine(figureText(status, scene)) : formatPercent(shown),
    resets: resetMoment(status, scene),
    remark: plainLine(note || paceText(status, scene)),
    lasts: !note && pace?.runsOutAt === null,
    severity: remembered ? 'normal' : toneOf(status, scene),
  };
}

function noteOf(status: LimitStatus, { group, binding }: GroupStatus, scene: Scene): string {
  const { limit } = status;
  return joinParts(
    status === binding && group.reason,
    limit.inferred && 'inferred',
    (status.payer !== null || isLeftOut(limit)) && warningText(status, scene),
    limit.unlimited && limit.amount && 'No limit',
  );
}
