import { hostname } from 'node:os';

/**
 * A short, stable name for a text (64-bit FNV-1a), for file names and keys. It protects nothing, and
 * stored names depend on it.
 */
export function digest(text: string): string {
  let hash = 0xcbf29ce484222325n;
  for (const byte of Buffer.from(text)) hash = BigInt.asUintN(64, (hash ^ BigInt(byte)) * 0x100000001b3n);
  return hash.toString(16).padStart(16, '0');
}

/** Tells apart the machines that share a home folder. */
export const HOST_ID = digest(hostname());
