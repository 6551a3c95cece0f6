import { repliesReport } from '../../doctor/replies';
import { absentLines, doctorReport, forPasting, type DoctorReport } from '../../doctor/report';
import type { Reader } from '../../monitor/reader';
import { proxyVariable } from '../environment/network';
import { printJson, printProse } from '../output';
import type { Run } from '../run';
import { exitCodeOf, reportIn } from './show';

const HOST = 'Command line. It searches the machine that it runs on, and no other side of a remote.';

export async function doctor(run: Run): Promise<number> {
  const { json, replies } = run.options;
  const reader = run.reader();
  const { text, hasFailure } = await (replies ? askForReplies(run, reader) : examine(run, reader));
  const scene = run.scene(reader.entries());
  if (json) printJson(reportIn(scene));
  printProse(text.trimEnd().split('\n'), json ? process.stderr : process.stdout);
  return hasFailure ? 1 : exitCodeOf(scene);
}

async function examine(run: Run, reader: Reader): Promise<DoctorReport> {
  await run.read(reader, true);
  const [entries, proxy] = [reader.entries(), proxyVariable()];
  return doctorReport({
    host: [HOST, proxy ? `Proxy: the one in ${proxy}.` : 'Proxy: none.'],
    store: run.store,
    channels: run.channels(reader),
    entries,
    absent: run.absent(entries),
    catalogue: run.catalogue,
    scene: run.scene(entries),
  });
}

async function askForReplies(run: Run, reader: Reader): Promise<DoctorReport> {
  const text = await repliesReport(reader, run.channels(reader), run.startedAt);
  const absent = run.absent(reader.entries()).flatMap(absentLines);
  return { text: text + (absent.length > 0 ? forPasting(absent) : ''), hasFailure: false };
}
