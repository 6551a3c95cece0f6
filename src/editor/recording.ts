import type { Entry } from '../accounts/entries';
import type { Profile } from '../profiles/tool';
import { recordingsOf } from '../projects/state';
import { takeSpool } from '../projects/take';
import type { Account } from '../quota/model';
import { joinParts } from '../view/format';
import { accountTitle } from '../view/names';
import { recordingText } from '../view/spending';
import { notify } from './messages';
import { chooseProfile } from './profiles';
import { editorPrompts } from './prompts';
import type { Session } from './session';

export async function startRecording(account: Account, session: Session): Promise<void> {
  const { store, monitor } = session;
  const { profile } = await chooseProfile(account, session, ({ recorded }) => recorded?.profile);
  await (await import('../projects/recording')).startRecording(profile, store, editorPrompts(session));
  // A read gives the figure that the first share is measured from, and asks the tool whether it would run the recorder.
  await monitor.refresh(profile.key);
  const scene = session.scene();
  const recording = recordingsOf(account.key, monitor.entries, store, scene.now).find(
    ({ key }) => key === profile.key,
  );
  const level = recording?.state === 'not-recording' ? 'warning' : 'information';
  if (recording) void notify(level, joinParts(profile.tool.label, recordingText(recording, scene)));
}

export async function stopRecording(account: Account, session: Session): Promise<void> {
  const { store, monitor } = session;
  const isOn = ({ recorded }: Entry): Profile | undefined => (recorded?.isOn ? recorded.profile : undefined);
  const { profile } = await chooseProfile(account, session, isOn);
  await takeSpool(monitor.reader.channels(), store);
  const title = accountTitle(account, session.scene());
  await (await import('../projects/recording')).stopRecording(profile, store, editorPrompts(session), title);
  // A read closes the last share, so that later use is not added to it.
  await monitor.refresh(profile.key);
}
