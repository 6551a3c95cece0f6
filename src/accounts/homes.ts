/** A tool with several homes, such as Codex with CODEX_HOME, has one channel for each. */
import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { digest } from '../platform/digest';
import { modifiedAt } from '../platform/files';
import { realPathOf } from '../platform/paths';
import type { Homes } from '../providers/provider';
import type { Connection } from '../store/connections';

export interface Home {
  folder: string;
  isUsual: boolean;
  /** The tool would use this home if it were started from this process. */
  isOwn: boolean;
}

/** The usual home has the source's plain key. Older releases ignore a name with "+", and so never read the wrong home. */
export function keyOfHome(plainKey: string, homes: Homes, folder: string): string {
  const real = realPathOf(folder);
  return real === realPathOf(homes.usual()) ? plainKey : `${plainKey}+${digest(real)}`;
}

export function isKeyOfHome(key: string, plainKey: string): boolean {
  return key.split('+')[0] === plainKey;
}

/**
 * The homes to read. A connection names one, except the plain connection: that covers this process's own home, and
 * the usual one if somebody is signed in there.
 */
export function homesToRead(
  plainKey: string,
  homes: Homes,
  connections: Connection[],
  isWanted: boolean,
): { key: string; connection: Connection | null; home: Home }[] {
  const plain = connections.find(({ id }) => id === plainKey) ?? null;
  const wanted = [
    ...(plain && existsSync(join(homes.usual(), homes.signInFile))
      ? [{ folder: homes.usual(), connection: plain }]
      : []),
    ...connections.flatMap((connection) => (connection.home ? { folder: connection.home, connection } : [])),
    ...(plain || isWanted ? [{ folder: homes.own(), connection: plain }] : []),
  ];
  if (wanted.length === 0) return [];
  const ownKey = keyOfHome(plainKey, homes, homes.own());
  return wanted
    .map(({ folder, connection }) => {
      const key = keyOfHome(plainKey, homes, folder);
      return { key, connection, home: { folder, isUsual: key === plainKey, isOwn: key === ownKey } };
    })
    .filter(({ key }, index, all) => all.findIndex((other) => other.key === key) === index);
}

/** When the sign-in last changed. Null for a source with no homes. */
export function signedInAt(homes: Homes | undefined, folder: string | undefined): number | null {
  return homes && folder !== undefined ? modifiedAt(join(folder, homes.signInFile)) : null;
}
