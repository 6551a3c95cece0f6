/** `quota-glance record <tool>`, which a tool runs after a request. Whatever goes wrong, it says nothing and ends well. */
import { appendFileSync } from 'node:fs';
import { join } from 'node:path';
import { makeFolder } from '../../platform/files';
import { parseJson, readBounded } from '../../platform/json';
import { storeFolder } from '../../platform/paths';
import { decodeText } from '../../platform/text';
import { Profiles } from '../../profiles/profiles';
import { RECORDS } from '../../profiles/tool';
import { PROVIDERS } from '../../providers';
import { SPOOL_FILE_LASTS, spooled, spoolNameOf } from '../../store/spool';
import { Store } from '../../store/store';

export async function recordCommand([name]: string[]): Promise<number> {
  await record(name).catch(() => undefined);
  return 0;
}

async function record(name: string | undefined): Promise<void> {
  const { tool, loadRecorder } =
    PROVIDERS.flatMap(({ sources }) => sources).find((each) => each.tool?.name === name) ?? {};
  if (!tool || !loadRecorder) return;
  const input = parseJson(decodeText(await readBounded(process.stdin, tool.label)).text);
  const store = new Store(storeFolder());
  const { key } = new Profiles(tool, store).own();
  const line = RECORDS.isKept(store, key) && store.connections.has(key) && (await loadRecorder())(input);
  if (!line) return;
  const folder = store.recordings.spoolFolder;
  makeFolder(folder);
  appendFileSync(
    join(folder, spoolNameOf(key, line.at - (line.at % SPOOL_FILE_LASTS), 'hook')),
    spooled(line),
    { mode: 0o600 },
  );
}
