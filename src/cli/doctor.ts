import { repliesReport } from '../doctor/replies';
import { doctorReport } from '../doctor/report';
import type { Reader } from '../monitor/reader';
import { printJson } from './output';
import type { Run } from './run';
import { exitCodeOf, reportIn } from './show';

const HOST = 'Command line. It searches the machine that it runs on, and no other side of a remote.';

export async function doctor(run: Run): Promise<number> {
  const { json, replies } = run.options;
  const reader = run.reader();
  const report = await (replies
    ? repliesReport(reader, run.channels(reader), run.startedAt)
    : examine(run, reader));
  const scene = run.scene(reader.entries());
  if (json) printJson(reportIn(scene));
  (json ? process.stderr : process.stdout).write(report);
  return exitCodeOf(scene);
}

async function examine(run: Run, reader: Reader): Promise<string> {
  await run.read(reader, true);
  return doctorReport({
    host: [HOST],
    store: run.store,
    channels: run.channels(reader),
    entries: reader.entries(),
    catalogue: run.catalogue,
    now: Date.now(),
  });
}
