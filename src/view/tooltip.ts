import { say, sayLabel, t } from '../quota/language';
import type { Account } from '../quota/model';
import { severityOf, type GroupStatus, type LimitStatus, type Severity } from '../quota/status';
import { adviceText, amountText, figureText, paceText, resetText } from './figures';
import { inert, joinParts, limitName, truncate } from './format';
import { accountTitle, groupName, provenance } from './names';
import type { Scene } from './scene';

export const TOOLTIP_COMMANDS = ['quotaGlance.refresh', 'quotaGlance.showPanel', 'quotaGlance.login'];

/** A tooltip is at most 500 pixels wide, which these leave room in. */
const BAR_CELLS = 8;
const NAME_LENGTH = 14;
const BAR_COLOURS: Record<Severity, string> = {
  normal: 'foreground',
  warning: 'editorWarning-foreground',
  error: 'editorError-foreground',
};

/** One HTML table, so that all accounts line up, and Markdown links. All text passes through `escape`. */
export function tooltipOf(scene: Scene): string {
  const advice = adviceText(scene.inUse, scene);
  const rows = scene.accounts.flatMap((account) => accountRows(account, scene));
  if (rows.length === 0) rows.push(wideRow(escape(t('No source is turned on.'))));
  if (advice) rows.push(wideRow(`<span class="codicon codicon-lightbulb"></span> ${escape(advice)}`));
  const links = [t('Refresh'), t('Panel'), t('Login')].map(
    (label, index) => `[${label}](command:${TOOLTIP_COMMANDS[index] ?? ''})`,
  );
  return `<table>${rows.join('')}</table>\n\n---\n\n${links.join(' · ')}`;
}

function accountRows(account: Account, scene: Scene): string[] {
  const { reading, problem } = account;
  const credits =
    reading?.credits.map((credit) => `${sayLabel(credit.label)} ${amountText(credit, scene)}`) ?? [];
  const state = problem ? say(problem.message) : reading ? '' : t('Reading…');
  return [
    wideRow(
      `<strong>${escape(accountTitle(account, scene))}</strong>&nbsp; ${quiet(provenance(account, scene))}`,
    ),
    ...(state ? [wideRow(escape(state))] : []),
    ...scene
      .groupsOf(account)
      .flatMap((group) => group.limits.map((status) => limitRows(group, status, scene))),
    ...(credits.length > 0 ? [wideRow(escape(joinParts(...credits)))] : []),
  ];
}

function limitRows(group: GroupStatus, status: LimitStatus, scene: Scene): string {
  const name = status === group.limits[0] ? groupName(group) : '';
  const cells = [
    `<td>${unbroken(truncate(name, NAME_LENGTH))}&nbsp;</td>`,
    `<td>${unbroken(truncate(limitName(status.limit), NAME_LENGTH))}</td>`,
    `<td>${bar(status, scene)}</td>`,
    `<td align="right">${unbroken(figureText(status, scene))}&nbsp;</td>`,
    `<td>${quiet(resetText(status, scene))}</td>`,
  ];
  const warning = status.pace?.runsOutAt
    ? paceText(status, scene)
    : status.limit.inferred
      ? t('inferred')
      : '';
  return `<tr>${cells.join('')}</tr>${warning && `<tr><td colspan="2"></td><td colspan="3">${quiet(warning)}</td></tr>`}`;
}

function bar(status: LimitStatus, { display }: Scene): string {
  if (status.percent === null || status.state === 'blocked') return '';
  const filled = Math.max(Math.round((status.percent / 100) * BAR_CELLS), Math.sign(status.percent));
  return (
    coloured('━'.repeat(filled), BAR_COLOURS[severityOf(status, display)]) +
    coloured('─'.repeat(BAR_CELLS - filled), 'disabledForeground')
  );
}

function wideRow(html: string): string {
  return `<tr><td colspan="5">${html}</td></tr>`;
}

function coloured(html: string, colour: string): string {
  return `<span style="color:var(--vscode-${colour});">${html}</span>`;
}

function quiet(text: string): string {
  return coloured(escape(text), 'descriptionForeground');
}

function unbroken(text: string): string {
  return escape(text).replaceAll(' ', '&nbsp;');
}

/** Character references are text wherever they stand, in HTML or Markdown. */
function escape(text: string): string {
  return inert(text).replace(/[!-/:-@[-`{-~\r\n]/g, (character) => `&#${character.charCodeAt(0)};`);
}
