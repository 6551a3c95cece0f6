import type { Entry } from '../accounts/entries';
import { missingRuntimeOf } from '../install/launcher';
import { guardLauncherPath } from '../install/names';
import { phrase, type Phrase } from '../quota/language';
import { isFailure } from '../quota/model';
import type { Store } from '../store/store';

/** Why the entry's tool would not be stopped at its reserve. It checks more than is checked for every view. */
export function guardProblemOf({ reserve, channel, problem }: Entry, store: Store): Phrase | null {
  if (!reserve || reserve.fault) return reserve?.fault?.message ?? null;
  const runtime = missingRuntimeOf(guardLauncherPath(store.folder, channel.provider.id));
  if (runtime)
    return phrase(
      'The guard runs on {0}, which is gone, and no other Node is on PATH. Set the reserve again.',
      runtime,
    );
  // While reads fail no figure is fresh, and so nothing is stopped.
  return problem && isFailure(problem) ? problem.message : null;
}
