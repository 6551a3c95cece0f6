/** A remote window has two machines, and tools are looked for only on the one that the extension is installed on. */
import { phrase, say, t } from '../quota/language';
import type { Account } from '../quota/model';

export interface Side {
  /** The kind of remote, such as WSL. */
  remote: string;
  isOnRemote: boolean;
}

export function searchedText(side: Side | null): string {
  if (!side) return t('Searched: this computer.');
  return side.isOnRemote
    ? t(
        'Searched: the remote side ({0}). Tools on the computer in front of you cannot be seen from there.',
        side.remote,
      )
    : t(
        'Searched: this computer, not the remote ({0}). To search there, install Quota Glance on the remote.',
        side.remote,
      );
}

/** Where a tool was not found or not heard from, says which side that is true of. */
export function withSideNamed(account: Account, side: Side): Account {
  const { problem, providerLabel } = account;
  const isAbsent = problem?.code === 'not-running' || problem?.code === 'not-installed';
  if (!problem || !(isAbsent || (problem.code === 'waiting' && !side.isOnRemote))) return account;
  // "Start it" would be wrong for one that runs on the other side.
  const cause =
    problem.code === 'not-running' ? t('No running {0} was found.', providerLabel) : say(problem.message);
  const message = phrase('{0} {1}', cause, searchedText(side));
  return {
    ...account,
    problem: { ...problem, message, ...(!side.isOnRemote && { action: 'installOnRemote' }) },
  };
}
