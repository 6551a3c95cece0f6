import { rmSync } from 'node:fs';
import { join } from 'node:path';
import { npm, root } from './run.js';

const TRIES = 4;

/**
 * Runs an npm command that needs the registry, again if it fails. npm retries a request that gets no reply,
 * but gives up on a reply that is cut off. If that reply was an optional package, as platform binaries are,
 * npm even reports success, so `verify` should throw unless what was installed works.
 */
export function npmWithRetries(args, { verify, ...options } = {}) {
  for (let tried = 1; ; tried++) {
    try {
      // What arrived whole is in npm's cache, so each try has less to fetch.
      npm(tried === 1 ? args : [...args, '--prefer-offline'], options);
      if (verify) discardUnless(verify, options.cwd ?? root);
      return;
    } catch (cause) {
      if (tried === TRIES) {
        throw new Error(
          `npm ${args[0]} failed ${TRIES} times. Its errors above say why; if they are about the network, check the connection to your npm registry.`,
          { cause },
        );
      }
      console.error(`npm ${args[0]} failed. Trying again (${tried + 1} of ${TRIES}).`);
    }
  }
}

function discardUnless(verify, folder) {
  try {
    verify();
  } catch (error) {
    rmSync(join(folder, 'node_modules'), { recursive: true, force: true });
    throw error;
  }
}
