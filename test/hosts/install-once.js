import { mkdirSync, readdirSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { root } from '../../scripts/run.js';

const pause = (ms) => Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, ms);

function isAlive(pid) {
  try {
    return process.kill(pid, 0);
  } catch {
    return false;
  }
}

/**
 * Calls `install` unless `isInstalled`, in one process at a time; the others wait. An install blocks its process
 * for minutes, so a lock that a timer keeps fresh would go stale. A claim here lasts as long as its process.
 */
export function installOnce(name, isInstalled, install) {
  const claims = join(root, 'node_modules', '.cache', 'installing', name);
  const own = join(claims, String(process.pid));
  const isRival = (pid) => pid !== process.pid && isAlive(pid);
  while (!isInstalled()) {
    mkdirSync(claims, { recursive: true });
    // Claiming before looking means that of two processes at least one sees the other.
    writeFileSync(own, '');
    try {
      if (!readdirSync(claims).map(Number).some(isRival)) return isInstalled() ? undefined : install();
    } finally {
      rmSync(own);
    }
    // At random, so that two which both stepped back do not meet again.
    pause(200 + Math.random() * 800);
  }
}
