/** What the tooltip says of a recorded account. */
import { t } from '../quota/language';
import { tasksThatFit, weekOf, type AccountUse } from '../quota/spending';
import { lastTaskOf, sumOf, type Tally, type TaskTally } from '../quota/tally';
import { joinParts, truncate } from './format';
import type { Scene } from './scene';
import { countsText, estimateText, projectNamer } from './spending';

const NAME_LENGTH = 20;
/** A count above this says only that a task is too small to measure well. */
const MOST_THAT_FIT = 100;

export interface WorkspaceUse {
  uses: AccountUse[];
  /** Null in a window with no folder. */
  isHere: ((root: string) => boolean) | null;
}

/** Text that does not apply is empty. */
export interface WorkspaceWords {
  /** "This workspace: about 12% of the week." */
  share: string;
  /** "Last task (14:05 · api): about 2% of the week. About 20 more like it would fit before the week resets." */
  lastTask: string;
  /** The workspace has a recorded request this week. */
  isUsedHere: boolean;
}

export function workspaceWordsOf(
  use: AccountUse,
  isHere: WorkspaceUse['isHere'],
  scene: Scene,
): WorkspaceWords {
  const own = use.projects.filter(({ root }) => isHere?.(root));
  const task = lastTaskOf(own) ?? lastTaskOf(use.projects);
  const isBroken = use.recordings.some(({ state }) => state === 'not-recording');
  const share =
    isHere &&
    t('This workspace: {0}.', own.length > 0 ? usedText(sumOf(own), scene) : t('no recorded use this week'));
  return {
    share: [share, isBroken && t('Requests are not being recorded. {0}', t('The panel says why.'))]
      .filter(Boolean)
      .join(' '),
    lastTask: task
      ? lastTaskText(task, use, scene, {
          isOthers: isHere !== null && !own.some(({ root }) => root === task.root),
        })
      : '',
    isUsedHere: own.length > 0,
  };
}

function usedText(tally: Tally, scene: Scene): string {
  return tally.percent === null
    ? countsText(tally, scene)
    : t('{0} of the week', estimateText(tally.percent));
}

function lastTaskText(
  task: TaskTally,
  use: AccountUse,
  scene: Scene,
  { isOthers }: { isOthers: boolean },
): string {
  const name = joinParts(
    scene.locale.moment(task.firstAt, scene.now),
    truncate(projectNamer(use, scene)(task.root), NAME_LENGTH),
  );
  const used = usedText(task, scene);
  const took = isOthers
    ? t('Last task, in another project ({0}): {1}.', name, used)
    : t('Last task ({0}): {1}.', name, used);
  return `${took} ${roomText(task, use, scene)}`.trim();
}

function roomText(task: TaskTally, use: AccountUse, scene: Scene): string {
  const own = weekOf(use.account);
  const group = scene.groupsOf(use.account).find((status) => status.group.id === own?.group.id);
  const week = group?.limits.find(({ limit }) => limit === own?.limit);
  const count = week ? tasksThatFit(task, week, use) : null;
  if (count === null) return '';
  const end = week?.kept?.unlifted ? t('before the reserve') : t('before the week resets');
  if (count === 0) return t('Another like it would not fit {0}.', end);
  // Room in the week is no promise while a shorter limit stops the work.
  if (group?.verdict !== 'room') return '';
  return count > MOST_THAT_FIT
    ? t('Over {0} more like it would fit {1}.', MOST_THAT_FIT, end)
    : t('About {0} more like it would fit {1}.', count, end);
}
