import { Alerter } from '../../src/monitor/alerter.ts';
import { alertReportsOf } from '../../src/view/alert-report.ts';
import { settingsFrom } from '../../src/view/settings.ts';
import { fakeClock } from './clock.js';
import { MINUTE, NOW, scene } from './data.js';
import { afterTest } from './hooks.js';
import { scriptedProviders } from './scripted-source.js';
import { openWindow } from './window.js';

/** Windows on one store. Each is given its settings, and whether someone is looking at it. */
export function desk(...kinds) {
  const [clock, script, heard] = [fakeClock(NOW), {}, []];
  const windows = kinds.map((kind, index) => {
    const window = openWindow({ clock, providers: scriptedProviders(script) });
    const alerter = new Alerter({
      ...window,
      clock,
      settings: () => settingsFrom((name) => kind[name]).alerts,
      isWatched: () => kind.isWatched,
      announce: (alerts) => heard.push(`${index} shows ${alerts.map((each) => each.kind)}`),
      notify: (notice) => heard.push(`${index} shows ${notice.kind}`),
      send(command, alerts, notices) {
        const reports = alertReportsOf(alerts, notices, scene(window.monitor.accounts(), {}, clock.now()));
        heard.push(...reports.map(({ message }) => `${index} sends ${message}`));
      },
    });
    afterTest(() => alerter.dispose());
    return { ...window, alerter };
  });
  /** Gives the reading twice, since an alert needs that, and returns what was heard. */
  async function read(reading, times = 2) {
    script.readings = [reading];
    for (let count = 0; count < times; count++) {
      clock.jump(MINUTE);
      await windows[0].refresh();
      for (const window of windows) await window.settle();
      await Promise.all(windows.map(({ alerter }) => alerter.check()));
    }
    return heard.splice(0).map((line) => line.replace(/^\d sends/, 'sends'));
  }
  return { read, clock, store: windows[0].store };
}
