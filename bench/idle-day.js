/** Everything that a window keeps running, less the editor's API. The first day warms up; the second is compared. */
import { fakeClock } from '../test/support/clock.js';

function heapUsed() {
  globalThis.gc();
  globalThis.gc();
  return process.memoryUsage().heapUsed;
}

async function main() {
  const empty = heapUsed();
  const [
    { Monitor },
    { Alerter },
    { Store },
    providers,
    { sceneOf, DEFAULT_DISPLAY },
    { intlLocale },
    { statusItemOf },
    { tooltipOf },
  ] = await Promise.all([
    import('../src/monitor/monitor.ts'),
    import('../src/monitor/alerter.ts'),
    import('../src/store/store.ts'),
    import('../src/providers/index.ts'),
    import('../src/view/scene.ts'),
    import('../src/view/locale.ts'),
    import('../src/view/status-item.ts'),
    import('../src/view/tooltip.ts'),
  ]);
  const nothing = () => undefined;
  const clock = fakeClock(Date.now());
  const store = new Store(process.env.QUOTA_GLANCE_HOME);
  const catalogue = providers.catalogueOf(providers.DEFAULT_PROVIDER_SETTINGS);
  const log = { debug: nothing, info: nothing, warn: nothing };
  const monitor = new Monitor({
    store,
    clock,
    log,
    providers: () => catalogue.providers,
    intervalMs: () => 60_000,
  });
  const settings = () => ({ lowPercent: 20, runOutPercent: 50, exhausted: true, availableAgain: true });
  const alerter = new Alerter({
    monitor,
    store,
    clock,
    settings,
    isWatched: () => true,
    announce: nothing,
    explain: nothing,
  });
  const locale = intlLocale();
  monitor.onTick(() => {
    const scene = sceneOf(monitor.accounts(), clock.now(), DEFAULT_DISPLAY, locale);
    statusItemOf(scene);
    tooltipOf(scene);
    void alerter.check();
  });
  monitor.start();

  const days = [];
  while (days.length < 2) {
    await clock.advance(86_400_000, () => monitor.reader.idle());
    await new Promise((resolve) => setTimeout(resolve, 500));
    days.push({
      heap: heapUsed(),
      timers: clock.timers.size,
      handles: process.getActiveResourcesInfo().length,
    });
  }
  await monitor.stop();
  process.send({ empty, days }, () => process.disconnect());
}

void main();
