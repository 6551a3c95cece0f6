import { dirname } from 'node:path';
import { makeFolder, replaceFile, textOf } from '../platform/files';
import { VERSION } from '../platform/product';

const STAMP = /\n(?:\/\/|#) Quota Glance (\S+)\n$/;

/** Whether a later release, in another editor, put this script there. */
export function isFromNewerRelease(path: string): boolean {
  return isVersionBefore(VERSION, releaseOf(path));
}

export function isFromOlderRelease(path: string): boolean {
  return isVersionBefore(releaseOf(path), VERSION);
}

/** A script that is missing or has no stamp counts as this release's. */
function releaseOf(path: string): string {
  return STAMP.exec(textOf(path)?.slice(-100) ?? '')?.[1] ?? VERSION;
}

export function stamped(script: string, comment: '//' | '#' = '//'): string {
  return `${script}\n${comment} Quota Glance ${VERSION}\n`;
}

export function isVersionBefore(version: string, other: string): boolean {
  const partsOf = (text: string): number[] => text.split('.').map((part) => parseInt(part));
  const others = partsOf(other);
  const differences = partsOf(version).map((part, index) => part - (others[index] ?? 0));
  return (differences.find(Boolean) ?? 0) < 0;
}

export function writeIfChanged(path: string, text: string, mode = 0o600): void {
  if (textOf(path) === text) return;
  makeFolder(dirname(path));
  replaceFile(path, text, { mode });
}
