import assert from 'node:assert/strict';
import { cli, fakeCodex, signInCodex } from '../support/cli.js';
import { HOUR } from '../support/data.js';
import { eventually } from '../support/wait.js';
import { editorForTest } from './fixture.js';

const windowOf = (usedPercent, windowDurationMins, hours) => ({
  usedPercent,
  windowDurationMins,
  resetsAt: Math.round((Date.now() + hours * HOUR) / 1000),
});

function codexHas(weekUsed, credits) {
  signInCodex('.codex', 'dev@example.com', {
    primary: windowOf(37, 300, 3),
    secondary: windowOf(weekUsed, 10_080, 70),
    credits: { hasCredits: credits > 0, unlimited: false, balance: String(credits) },
    rateLimitReachedType: weekUsed === 100 ? 'rate_limit_reached' : null,
  });
}

describe('a Codex plan that is spent', () => {
  it('is on credits in the status bar, an alert, the tooltip, the tree and `check`, until they end', async function () {
    codexHas(40, 640);
    const settings = {
      'quotaGlance.antigravity.source': 'off',
      'quotaGlance.codex.path': fakeCodex('bin/codex').path,
    };
    const window = await (await editorForTest(this.test, { settings })).open();
    await window.expectStatus(/^Quota$/);
    await window.run('Quota: Login');
    await window.pick('asking your own Codex');
    await window.expectStatus(/^Codex 60%$/);

    codexHas(100, 640);
    await window.run('Quota: Refresh');
    await window.expectStatus(/^Codex on credits$/);
    await window.toast(/Codex is used up until .*, and is now on credits\./);
    const tree = await window.showSidebar();
    const text = async (part) => (await part.innerText()).replace(/\s+/g, ' ');
    await eventually(async () =>
      assert.match(await text(tree.locator('main')), /Week 0% 2d 2\dh On credits 5 hours 63%/),
    );
    assert.match(await text(await window.tooltip()), /Codex is on credits\..*0% left On credits/);
    const [no, yes] = [await cli(['check']), await cli(['check', '--paid'])];
    assert.deepEqual([no.code, /credits would pay/.test(no.stdout), yes.code], [3, true, 0]);

    codexHas(100, 0);
    await window.run('Quota: Refresh');
    await window.expectStatus(/^Codex back in 2d 2\dh$/);
    assert.equal((await cli(['check', '--paid'])).code, 3);
  });
});
