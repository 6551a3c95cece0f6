import { say, sayLabel, t } from '../quota/language';
import { REMEDIES, type Account, type Problem } from '../quota/model';
import { severityOf, type GroupStatus, type LimitStatus } from '../quota/status';
import { adviceText, amountText, figureText, groupFigureText, noteText, resetText } from './figures';
import { limitName } from './format';
import { accountTitle, provenance } from './names';
import type { Action, Chart, PanelModel, Row } from './panel-model';
import type { Scene } from './scene';

/** Gives the charts of a limit whose row is open, and none for the others. */
export type ChartSource = (rowId: string, group: GroupStatus, status: LimitStatus) => Chart[];

export function panelOf(scene: Scene, chartsFor: ChartSource): PanelModel {
  const [only] = scene.accounts;
  const isEmpty = !only || (scene.accounts.length === 1 && !only.reading);
  return {
    treeLabel: t('Quota by account, group and limit'),
    advice: adviceText(scene.inUse, scene),
    rows: isEmpty ? [] : scene.accounts.map((account) => accountRow(account, scene, chartsFor)),
    empty: isEmpty ? emptyState(only) : null,
    legend: { actual: t('Actual'), evenPace: t('Even pace'), projection: t('Projection') },
  };
}

export function actionFor({ code, link }: Problem, account: string | null): Action {
  const kind = link ? 'link' : REMEDIES[code];
  const labels = {
    refresh: t('Refresh'),
    login: t('Login'),
    doctor: t('Run Doctor'),
    settings: t('Open Settings'),
    link: t('Open the Page'),
  };
  return { kind, label: labels[kind], account };
}

function emptyState(account: Account | undefined): PanelModel['empty'] {
  const settings: Action = { kind: 'settings', label: t('Open Settings'), account: null };
  if (account && !account.problem)
    return { title: t('Reading…'), message: '', action: null, hint: '', hintAction: null };
  const action = account?.problem ? actionFor(account.problem, account.key) : settings;
  return {
    title: t('No figures yet'),
    message: account?.problem ? say(account.problem.message) : t('No source is turned on.'),
    action,
    hint: t(
      'Other assistants and services are added with Login. Claude Code reports from the terminal only, for Pro and Max plans.',
    ),
    hintAction: action.kind === 'login' ? null : { kind: 'login', label: t('Login'), account: null },
  };
}

function row(fields: Omit<Row, 'tone'> & Partial<Row>): Row {
  return { tone: 'normal', ...fields };
}

function accountRow(account: Account, scene: Scene, chartsFor: ChartSource): Row {
  const { key, problem, reading, stale } = account;
  const groups = scene.groupsOf(account);
  const [tightest] = groups.toSorted((a, b) => (a.percent ?? 101) - (b.percent ?? 101));
  const notice = problem
    ? row({
        id: `${key}#problem`,
        kind: 'notice',
        label: say(problem.message),
        action: actionFor(problem, key),
      })
    : row({ id: `${key}#reading`, kind: 'item', label: t('Reading…') });
  const credits = (reading?.credits ?? []).map((credit, index) =>
    row({
      id: `${key}#credit-${index}`,
      kind: 'item',
      label: sayLabel(credit.label),
      figure: amountText(credit, scene),
      stale,
    }),
  );
  return row({
    id: key,
    kind: 'account',
    label: accountTitle(account, scene),
    detail: provenance(account, scene),
    ...(tightest && { figure: groupFigureText(tightest, scene), tone: severityOf(tightest, scene.display) }),
    stale,
    startsOpen: true,
    children: [
      ...(problem || !reading ? [notice] : []),
      ...groups.map((group) => groupRow(group, scene, chartsFor)),
      ...credits,
    ],
  });
}

function groupRow(status: GroupStatus, scene: Scene, chartsFor: ChartSource): Row {
  const { account, group, limits } = status;
  const id = `${account.key}/${group.id}`;
  const models = row({
    id: `${id}#models`,
    kind: 'item',
    label: group.models.length === 1 ? t('1 model') : t('{0} models', group.models.length),
    children: group.models.map((model, index) =>
      row({ id: `${id}#model-${index}`, kind: 'item', label: model }),
    ),
  });
  return row({
    id,
    kind: 'group',
    label: sayLabel(group.label),
    figure: groupFigureText(status, scene),
    tone: severityOf(status, scene.display),
    stale: account.stale,
    startsOpen: true,
    children: [
      ...limits.map((limit) => limitRow(`${id}/${limit.limit.id}`, status, limit, scene, chartsFor)),
      ...(group.models.length > 0 ? [models] : []),
    ],
  });
}

function limitRow(
  id: string,
  group: GroupStatus,
  status: LimitStatus,
  scene: Scene,
  chartsFor: ChartSource,
): Row {
  const tone = severityOf(status, scene.display);
  const charts = chartsFor(id, group, status);
  return row({
    id,
    kind: 'limit',
    label: limitName(status.limit),
    figure: figureText(status, scene),
    detail: resetText(status, scene),
    note: noteText(status, scene),
    tone,
    stale: group.account.stale,
    ...(status.percent !== null &&
      status.state !== 'blocked' && {
        bar: { percent: status.percent, tick: status.pace?.evenPercent ?? null },
      }),
    ...(status.limit.remainingPercent !== null && {
      children: [{ id: `${id}#charts`, kind: 'charts', label: t('Reading…'), tone, charts }],
    }),
  });
}
