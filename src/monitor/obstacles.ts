import { isFresh, type Entry } from '../accounts/entries';
import type { Phrase } from '../quota/language';
import type { Problem } from '../quota/model';

/** Something that this process cannot do, though another might: no program, no server, no secret. */
export interface Obstacle {
  problem: Problem;
  steps: Phrase[];
  /** A read by anyone after this time shows that the obstacle is ours alone. */
  since: number;
  attemptedAt: number;
  retryAt: number;
  failures: number;
}

/** The entry as this process must show it. Once another has read the source, that one's word stands. */
export function withObstacle(entry: Entry, obstacle: Obstacle | undefined, now: number): Entry {
  if (!obstacle || entry.seenBy === 'none') return entry;
  const { state, seenBy } = entry;
  const isReadByOthers = seenBy === 'elsewhere' || state.attemptedAt > obstacle.since;
  if (isReadByOthers && (entry.problem !== null || isFresh(entry, now))) return entry;
  return { ...entry, problem: obstacle.problem, state: { ...state, steps: obstacle.steps } };
}
