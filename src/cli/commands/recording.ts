/** `quota-glance projects on` and `off`, for this shell's profile. */
import { plainLine } from '../../platform/text';
import { entriesFor } from '../../profiles/check';
import { RECORDS, type Profile } from '../../profiles/tool';
import { startRecording, stopRecording } from '../../projects/recording';
import { recordingOf } from '../../projects/state';
import { takeSpool } from '../../projects/take';
import { NEVER_ASKED } from '../../store/sources';
import { recordingText } from '../../view/spending';
import { printProse } from '../output';
import { promptsFor } from '../prompts';
import type { Run } from '../run';
import { demandConnected, titleOf } from '../subjects/tools';

export async function turnOn(profile: Profile, run: Run): Promise<void> {
  const { store, startedAt } = run;
  demandConnected(profile, run);
  await startRecording(profile, store, promptsFor(run.options));
  const reader = run.reader();
  const channel = reader.channels().find(({ key }) => key === profile.key);
  // A read gives the figure that the first share is measured from, and asks the tool whether it would run the recorder.
  if (channel) await reader.read(channel, { kind: 'manual', since: startedAt });
  const scene = run.scene([]);
  const recording = recordingOf(profile, store.sources.read(profile.key) ?? NEVER_ASKED, store, scene.now);
  printProse([plainLine(`${titleOf(profile)}: ${recordingText(recording, scene)}`)]);
}

export async function turnOff(profile: Profile, run: Run): Promise<void> {
  const title = titleOf(profile);
  // The tool's settings can still have the recorder after the store was deleted.
  if (!RECORDS.isKept(run.store, profile.key) && entriesFor(profile, RECORDS).length === 0)
    return printProse([`${title} is not recorded.`]);
  const prompts = promptsFor(run.options);
  await takeSpool(run.reader().channels(), run.store);
  await stopRecording(profile, run.store, prompts, title);
  printProse([`Stopped recording ${title}.`]);
}
