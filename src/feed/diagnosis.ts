/** Doctor's look at a tool's set-up. It says more than the links that are checked for every view, and checks more. */
import { missingRuntimeOf } from '../install/launcher';
import { launcherPath } from '../install/names';
import { launcherIn } from '../install/recognise';
import { asQuotaError, QuotaError } from '../platform/errors';
import { whyUnwritable } from '../platform/files';
import type { Diagnosis } from '../providers/provider';
import type { Store } from '../store/store';
import type { Feed } from './feed';
import { brokenLinkOf, connectAgain } from './links';
import type { Profile, Profiles } from './profiles';
import { readForTool, type SettingsFile } from './settings-file';
import { statusLineCommandIn } from './status-line';

/** `examine` adds the tool's own findings, and throws for what stops it from running our entry. */
export function diagnosisOf(
  profiles: Profiles,
  profile: Profile,
  examine: (file: SettingsFile, note: (finding: string) => void) => void,
): Diagnosis {
  const { feed, store } = profiles;
  const notes: string[] = [];
  try {
    const file = readForTool(profile.settingsFile, feed);
    examine(file, (finding) => notes.push(finding));
    const link = brokenLinkOf(profiles, profile);
    if (link) return { notes, broken: link.problem };
    demandRuntime(file, feed);
    demandInbox(store);
    return { notes, broken: null };
  } catch (error) {
    return { notes, broken: asQuotaError(error).toProblem() };
  }
}

function demandRuntime(file: SettingsFile, feed: Feed): void {
  const launcher = launcherIn(statusLineCommandIn(file));
  const runtime = launcher && missingRuntimeOf(launcherPath(launcher.storeFolder, launcher.name));
  if (!runtime) return;
  throw new QuotaError(
    'disconnected',
    'The status line runs on {0}, which is gone, and no other Node is on PATH.',
    runtime,
    connectAgain(feed),
  );
}

function demandInbox(store: Store): void {
  const error = whyUnwritable(store.inbox);
  if (!error) return;
  store.onFailure(error);
  throw store.unwritable();
}
