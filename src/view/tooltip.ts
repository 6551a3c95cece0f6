import { say, sayLabel, t } from '../quota/language';
import type { Account } from '../quota/model';
import { severityOf, type GroupStatus, type LimitStatus, type Severity } from '../quota/status';
import { adviceText, amountText, figureText, paceText, resetText } from './figures';
import { inert, joinParts, limitName } from './format';
import { accountTitle, provenance } from './names';
import type { Scene } from './scene';

export const TOOLTIP_COMMANDS = ['quotaGlance.refresh', 'quotaGlance.showPanel', 'quotaGlance.login'];

const BAR_CELLS = 10;
const BAR_COLOURS: Record<Severity, string> = {
  normal: 'descriptionForeground',
  warning: 'editorWarning-foreground',
  error: 'editorError-foreground',
};

/** Markdown with a little HTML. All text in it passes through `escape`. */
export function tooltipOf(scene: Scene): string {
  const advice = adviceText(scene.inUse, scene);
  const links = [t('Refresh'), t('Panel'), t('Login')].map(
    (label, index) => `[${label}](command:${TOOLTIP_COMMANDS[index] ?? ''})`,
  );
  const blocks = scene.accounts.flatMap((account) => accountBlocks(account, scene));
  if (blocks.length === 0) blocks.push(escape(t('No source is turned on.')));
  return [...blocks, advice && `$(lightbulb) ${escape(advice)}`, '---', links.join(' · ')]
    .filter(Boolean)
    .join('\n\n');
}

function accountBlocks(account: Account, scene: Scene): string[] {
  const rows = scene
    .groupsOf(account)
    .flatMap((group) => group.limits.map((status, index) => row(group, status, index, scene)));
  const credits =
    account.reading?.credits.map((credit) => `${sayLabel(credit.label)} ${amountText(credit, scene)}`) ?? [];
  return [
    `**${escape(accountTitle(account, scene))}** &nbsp; ${escape(provenance(account, scene))}`,
    account.problem ? `$(info) ${escape(say(account.problem.message))}` : '',
    account.reading || account.problem ? '' : escape(t('Reading…')),
    rows.length > 0 ? ['| | | | | |', '|:--|:--|:--|--:|:--|', ...rows].join('\n') : '',
    escape(joinParts(...credits)),
  ];
}

function row({ group }: GroupStatus, status: LimitStatus, index: number, scene: Scene): string {
  const cells = [
    index === 0 ? escape(sayLabel(group.label)) : '',
    escape(limitName(status.limit)),
    bar(status, scene),
    escape(figureText(status, scene)),
    [resetText(status, scene), status.pace?.runsOutAt ? paceText(status, scene) : '']
      .filter(Boolean)
      .map(escape)
      .join('<br>'),
  ];
  return `| ${cells.join(' &nbsp; | ')} |`;
}

function bar(status: LimitStatus, { display }: Scene): string {
  if (status.percent === null || status.state === 'blocked') return '';
  const filled = Math.max(Math.round((status.percent / 100) * BAR_CELLS), Math.sign(status.percent));
  const colour = BAR_COLOURS[severityOf(status, display)];
  return `<span style="color:var(--vscode-${colour});">${'█'.repeat(filled)}${'░'.repeat(BAR_CELLS - filled)}</span>`;
}

/** Character references are text wherever they stand: in a table, a link or HTML. */
function escape(text: string): string {
  return inert(text).replace(/[!-/:-@[-`{-~]/g, (character) => `&#${character.charCodeAt(0)};`);
}
