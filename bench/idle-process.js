/** Everything that a window keeps running, less the editor's API. */
import { Alerter } from '../src/monitor/alerter.ts';
import { Monitor } from '../src/monitor/monitor.ts';
import { Store } from '../src/store/store.ts';
import { settingsFrom } from '../src/view/settings.ts';
import { intlLocale } from '../src/view/locale.ts';
import { sceneOf } from '../src/view/scene.ts';
import { statusItemOf } from '../src/view/status-item.ts';
import { tooltipOf } from '../src/view/tooltip.ts';
import { catalogueWith } from '../test/support/catalogue.js';
import { fakeClock } from '../test/support/clock.js';

const nothing = () => undefined;
const clock = fakeClock(Date.now());
const store = new Store(process.env.QUOTA_GLANCE_HOME);
const catalogue = catalogueWith();
const log = { debug: nothing, info: nothing, warn: nothing };
const monitor = new Monitor({ store, clock, log, catalogue: () => catalogue, intervalMs: () => 60_000 });
const settings = () => ({ lowPercent: 20, runOutPercent: 50, exhausted: true, availableAgain: true });
const alerter = new Alerter({ monitor, store, clock, settings, isWatched: () => true, announce: nothing });
const [display, locale] = [settingsFrom(() => undefined).display, intlLocale(() => ({}))];
let checked;
monitor.onTick(() => {
  const scene = sceneOf(monitor.accounts(), clock.now(), display, locale);
  statusItemOf(scene);
  tooltipOf(scene);
  checked = alerter.check();
});

const TASKS = {
  async ticks() {
    const times = [];
    while (times.length < 200) {
      const start = performance.now();
      monitor.tick();
      await checked;
      times.push(performance.now() - start);
    }
    return times;
  },

  /** The first day warms up; the second is compared with it. */
  async days() {
    const days = [];
    while (days.length < 2) {
      await clock.advance(86_400_000, () => monitor.reader.idle().then(() => checked));
      await new Promise((resolve) => setTimeout(resolve, 500));
      globalThis.gc();
      globalThis.gc();
      const handles = process.getActiveResourcesInfo().length;
      days.push({ heap: process.memoryUsage().heapUsed, timers: clock.timers.size, handles });
    }
    return days;
  },
};

monitor.start();
void monitor.reader.idle().then(async () => {
  const outcome = await TASKS[process.argv[2]]();
  await monitor.stop();
  process.send(outcome, () => process.disconnect());
});
