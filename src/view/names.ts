import { sayLabel, t } from '../quota/language';
import type { Account } from '../quota/model';
import type { GroupStatus } from '../quota/status';
import { formatAge, joinParts } from './format';
import type { Scene } from './scene';

/** The user's label, or else the address. */
export function accountName(
  { label, name }: Pick<Account, 'label' | 'name'>,
  masked: boolean,
): string | null {
  const shown = label ?? name;
  const hides = masked && shown !== null && (label === null || label.includes('@'));
  return hides ? `${Array.from(shown)[0] ?? ''}•••` : shown;
}

export function accountTitle(account: Account, { display }: Scene): string {
  return joinParts(account.providerLabel, accountName(account, display.maskAddresses));
}

/** Plan, source and age. */
export function provenance({ reading, source, readAt, stale }: Account, { now }: Scene): string {
  return joinParts(
    reading?.plan && sayLabel(reading.plan),
    source,
    readAt !== null && formatAge(readAt, now),
    stale && t('stale'),
  );
}

/** "Claude and GPT models" is "Claude"; a name that another account shares gets this one's added. */
export function shortName(status: GroupStatus, scene: Scene): string {
  const name = plainName(status);
  const namesakes = scene.groups.filter((other) => other !== status && plainName(other) === name);
  const { account } = status;
  if (namesakes.length === 0) return name;
  if (namesakes.some((other) => other.account === account)) return sayLabel(status.group.label);
  if (namesakes.every((other) => other.account.provider !== account.provider))
    return `${name} (${account.providerLabel})`;
  const owner = accountName(account, scene.display.maskAddresses)?.split('@')[0];
  return `${name} (${owner ?? scene.accounts.indexOf(account) + 1})`;
}

/** The group's label without its trimmings. */
export function groupName({ account, group }: GroupStatus): string {
  const label = sayLabel(group.label);
  return account.qualifiesGroups ? label : label.replace(/(?: and .*|, .*| models)$/i, '');
}

function plainName(status: GroupStatus): string {
  const name = groupName(status);
  const { qualifiesGroups, providerLabel } = status.account;
  return qualifiesGroups && name !== providerLabel ? `${providerLabel} ${name}` : name;
}
