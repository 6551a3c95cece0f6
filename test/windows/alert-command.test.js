import assert from 'node:assert/strict';
import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { runAlertCommand } from '../../src/monitor/alert-command.ts';
import { recordingCommand } from '../support/alert-command.js';
import { sandbox } from '../support/hooks.js';

describe('the alert command on Windows', () => {
  const alert = { message: 'Quota Glance: "a" & echo b> c | %PATH% é\\' };

  it('gives a program the message as one argument', async () => {
    const { command, runs } = recordingCommand();
    await runAlertCommand(command, alert);
    assert.deepEqual(runs(), [{ args: [alert.message], input: alert }]);
  });

  it('refuses a batch file, since a shell would read the message', async () => {
    for (const name of ['notify.cmd', 'notify.BAT']) {
      const script = sandbox.write(name, '@echo ran> "%~dp0ran"\r\n');
      await assert.rejects(runAlertCommand([script], alert), /names a batch file/);
    }
    assert.ok(!existsSync(join(sandbox.home, 'ran')));
  });
});
