/** One account's part of `quota-glance projects`. The names come last, since a folder's can be of any length. */
import { nameOfFolder } from '../../platform/paths';
import { plainLine } from '../../platform/text';
import { partsOf, type Dimension, type Part } from '../../quota/breakdown';
import { totalOf } from '../../quota/requests';
import type { AccountUse } from '../../quota/spending';
import { capitalised, joinParts } from '../../view/format';
import { accountTitle } from '../../view/names';
import type { Scene } from '../../view/scene';
import { costText, estimateText, modelText, tokensText } from '../../view/spending';
import { alignerOf } from './screen';

export function spendingLines(use: AccountUse, by: Dimension, scene: Scene): string[] {
  const { account, from, projects, onKey, elsewhere } = use;
  const { locale, now } = scene;
  const heading = (first: string): string[] => [first, 'Requests', 'Tokens', capitalised(by)];
  const cells = (first: string, part: Part): string[] => [
    first,
    locale.number(part.tally.requests),
    tokensText(totalOf(part.tally.tokens), scene),
    plainLine(nameOf(part, scene)),
  ];
  const onPlan = [
    ...partsOf(projects, by).map((part) => cells(estimateText(part.tally.percent), part)),
    ...(elsewhere ? [[estimateText(elsewhere), '', '', 'Elsewhere or not recorded']] : []),
  ];
  const paidByKey = partsOf(onKey, by).map((part) => cells(costText(part.tally, scene), part));
  const rows = [
    ...(onPlan.length > 0 ? [heading('Of a week'), ...onPlan] : []),
    ...(paidByKey.length > 0
      ? [...(onPlan.length > 0 ? [[]] : []), heading('On an API key'), ...paidByKey]
      : []),
  ];
  return [
    `${plainLine(accountTitle(account, scene))}  since ${locale.moment(from, now)}`,
    ...(rows.length > 0
      ? rows.map(alignerOf(rows, 0, 1, 2))
      : ['No request has been recorded in this time.']
    ).map((line) => `  ${line}`.trimEnd()),
  ];
}

function nameOf({ root, model, day, task }: Part, { locale, now }: Scene): string {
  if (model !== undefined) return modelText(model);
  if (day !== undefined) return `${locale.weekday(day)} ${locale.date(day)}`;
  return joinParts(
    task === null ? 'Outside any task' : task && locale.moment(task.firstAt, now),
    nameOfFolder(root ?? ''),
  );
}
