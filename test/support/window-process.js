/** A window as a process of its own, for races and kills. It runs bundled, to start quickly. */
import { readdirSync, readFileSync, renameSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { TokenKeeper } from '../../src/auth/keeper.ts';
import { Secrets } from '../../src/auth/secrets.ts';
import { Reader } from '../../src/monitor/reader.ts';
import { systemClock } from '../../src/platform/clock.ts';
import { send } from '../../src/platform/http.ts';
import { Store } from '../../src/store/store.ts';
import { catalogueWith } from './catalogue.js';

const { vaultFolder, lagMs, catchUpMs, settings, url, origins } = JSON.parse(process.argv[2]);

/** Like the editor's: a write of another window shows only after a delay. */
const vault = {
  async get(key) {
    const versions = readdirSync(vaultFolder).filter((file) => file.startsWith(`${key}@`));
    const newest = versions
      .filter((file) => Number(file.split('@')[1]) <= Date.now() - lagMs)
      .sort()
      .at(-1);
    return newest && readFileSync(join(vaultFolder, newest), 'utf8');
  },
  async store(key, value) {
    const draft = join(vaultFolder, `draft-${process.pid}`);
    writeFileSync(draft, value);
    renameSync(draft, join(vaultFolder, `${key}@${Date.now()}@${process.hrtime.bigint()}`));
  },
};

const store = new Store(process.env.QUOTA_GLANCE_HOME);
const keeper = new TokenKeeper(store, new Secrets(vault), catchUpMs);
const catalogue = catalogueWith(settings);
const nothing = () => undefined;
const reader = new Reader({
  store,
  clock: systemClock,
  log: { debug: nothing, info: nothing, warn: nothing },
  catalogue: () => catalogue,
  attention: () => ({ intervalMs: 60_000, active: true, openedAt: 0, returnedAt: 0 }),
  secrets: { editor: 'editor1', keeper },
});

const ORDERS = {
  /** Straight at the keeper, with no source lock to keep the windows in line. */
  async request(id) {
    const reply = await keeper.authorized(id, origins, ({ accessToken }) =>
      send(url, { headers: { authorization: `Bearer ${accessToken}` } }),
    );
    return reply.status;
  },
  async readForEver(id) {
    const channel = reader.channels().find(({ key }) => key === id);
    for (let reads = 0; reads < 1000; reads++) {
      await reader.read(channel, { kind: 'manual', since: Date.now() });
      await reader.idle();
      if (reads === 0) process.send('warm');
    }
  },
};

process.on('message', ({ order, id }) =>
  ORDERS[order](id).then(
    (result) => process.send(result ?? null),
    (error) => process.send(error.message),
  ),
);
process.on('disconnect', () => process.exit());
process.send('ready');
