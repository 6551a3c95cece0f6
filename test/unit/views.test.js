import assert from 'node:assert/strict';
import fc from 'fast-check';
import { plainLocale } from '../../src/cli/drawing/locale.ts';
import { redact } from '../../src/platform/redact.ts';
import { phrase } from '../../src/quota/language.ts';
import { newAmount } from '../../src/quota/model.ts';
import { agentReport } from '../../src/view/agent-report.ts';
import { formatCountdown, formatDuration, formatPercent } from '../../src/view/format.ts';
import { intlLocale } from '../../src/view/locale.ts';
import { panelOf } from '../../src/view/panel.ts';
import { quotaListOf } from '../../src/view/quota-list.ts';
import { settingsFrom } from '../../src/view/settings.ts';
import { statusItemOf } from '../../src/view/status-item.ts';
import { tooltipOf } from '../../src/view/tooltip.ts';
import { account, figures, group, HOUR, limit, MINUTE, NOW, scene } from '../support/data.js';
import { manifest } from '../support/recipes.js';

const soon = { resetsAt: NOW + 2.5 * HOUR };
const gemini = (week, hours = 63) =>
  group(
    'Gemini Models',
    limit(week, { id: 'week', resetsAt: NOW + 70 * HOUR }),
    limit(hours, { id: '5h', ...soon }),
  );
const claude = (left) => group('Claude and GPT models', limit(left, soon));
const argon = group('Argon', limit(50));
const item = (accounts, display, now) => statusItemOf(scene(accounts, display, now));
const textOf = (...args) => item(...args).text.replace('$(pulse) ', '');

describe('the status item', () => {
  it("shows each group's binding limit, the two tightest first", () => {
    const { text, spoken, severity } = item([account([claude(88), gemini(9), group('Other', limit(99))])]);
    assert.deepEqual([text, severity], ['$(pulse) Gemini 9% · Claude 88%', 'warning']);
    assert.equal(spoken, 'Quota: Gemini Models, 9% left; Claude and GPT models, 88% left');
  });

  it("tells two workspaces of one address apart by their vendor's names for them", () => {
    const inWorkspace = (workspaceName, left) => {
      const each = account([claude(left)], { key: `test.${left}` });
      return { ...each, reading: { ...each.reading, workspaceName } };
    };
    assert.equal(
      textOf([inWorkspace('Acme', 9), inWorkspace('Lab', 88)]),
      'Claude (Acme) 9% · Claude (Lab) 88%',
    );
  });

  it('says when a spent group is back, by the limit that is back last', () => {
    assert.equal(textOf([account([gemini(9, 0), claude(88)])]), 'Gemini back in 2h 30m · Claude 88%');
    assert.equal(textOf([account([gemini(0, 0)])]), 'Gemini back in 2d 22h');
  });

  it('leads with the group that drained last, and takes its colour from it alone', () => {
    const { text, severity } = item([
      account([gemini(2), argon, claude(88)], { drainedAt: { gemini: 1, claude: 2 } }),
    ]);
    assert.deepEqual([text, severity], ['$(pulse) Claude 88% · Gemini 2%', 'normal']);
  });

  it('shows the pinned groups, and ignores a pin for one that has gone', () => {
    const accounts = [account([gemini(9), claude(88), argon])];
    assert.equal(textOf(accounts, { pins: ['test/argon'] }), 'Argon 50% · +1 low');
    assert.equal(textOf(accounts, { pins: ['test/gone'] }), 'Gemini 9% · Argon 50%');
  });

  it('says "checking" after a reset: not 100%, and not a looser limit', () => {
    const accounts = [account([gemini(60, 0)])];
    assert.equal(textOf(accounts, {}, NOW + 3 * HOUR), 'Gemini checking');
    assert.deepEqual(figures([gemini(60, 0)], NOW + 3 * HOUR), [
      ['week', 'ok', 60, '12-21T10:00'],
      ['5h', 'unknown', null, null],
    ]);
  });

  it('says when it leaves out a group that is low, unless that one is hidden', () => {
    const accounts = [account([gemini(9), claude(12), group('Argon', limit(15))])];
    assert.equal(textOf(accounts), 'Gemini 9% · Claude 12% · +1 low');
    assert.equal(textOf(accounts, { hidden: ['test/gemini'] }), 'Claude 12% · Argon 15%');
  });

  it('counts what it leaves out, and calls the worst of that by its name', () => {
    const others = (...lefts) =>
      textOf([account([argon, ...lefts.map((left, n) => group(`G${n}`, limit(left)))])], {
        pins: ['test/argon'],
      });
    assert.deepEqual(
      [others(0), others(9, 12), others(9, 0, 60)],
      ['Argon 50% · +1 used up', 'Argon 50% · +2 low', 'Argon 50% · +2 (1 used up)'],
    );
  });

  it('leaves out the healthiest of too many pins, and cuts no name to keep one', () => {
    const pinned = (...groups) => textOf([account(groups)], { pins: groups.map(({ id }) => `test/${id}`) });
    const long = (name, left) => group(`${name} Premium`, limit(left, soon));
    assert.deepEqual(
      [
        pinned(long('Argon', 80), gemini(9), claude(88)),
        pinned(long('Argon', 80), long('Neon', 0), long('Xenon', 88)),
        pinned(long('Argon', 12), long('Neon', 9), long('Xenon', 88)),
      ],
      [
        'Argon Premium 80% · Gemini 9% · +1',
        'Neon Premium back in 2h 30m · +2 more',
        'Neon Premium 9% · +2 (1 low)',
      ],
    );
  });

  it('names two accounts of one tool by their owners', () => {
    const profile = (name, left) =>
      account([group('Claude Code', limit(left))], { key: `test.${left}`, name });
    assert.equal(textOf([profile(null, 56), profile('work', 80)]), 'Claude Code default 56% · work 80%');
  });

  it('keeps the tool’s name beside a long label, and counts no healthy group that is not pinned', () => {
    const codex = (label, left) =>
      account([group('Codex', limit(left, soon))], { key: `test.${left}`, label });
    assert.equal(
      textOf([codex('Acme Corporation platform team', 0), codex('home', 80)]),
      'Codex Acme Corporation… back in 2h 30m',
    );
  });

  it('leaves out side allowances and remembered accounts', () => {
    const earlier = account([gemini(2)], { key: 'test.2', remembered: true, stale: true });
    assert.equal(textOf([account([{ ...gemini(1), side: true }, claude(88)]), earlier]), 'Claude 88%');
  });

  it('adds the binding window and its countdown on request', () => {
    const week = group('Gemini', limit(9, { windowMinutes: 10_080, resetsAt: NOW + 70 * HOUR }));
    const hours = group('Claude', limit(88, { windowMinutes: 300, ...soon }));
    assert.equal(
      textOf([account([week, hours])], { showWindow: true }),
      'Gemini 9% wk · 2d | Claude 88% 5h · 2h',
    );
  });

  it('shows a group that the vendor bars, and one on extra usage', () => {
    const barred = { ...group('Codex', limit(70, { disabled: true })), reason: 'Spending cap reached' };
    const { text, severity } = item([account([group('Premium', limit(0, { soft: true })), barred])]);
    assert.deepEqual([text, severity], ['$(pulse) Codex blocked · Premium on extra usage', 'error']);
  });

  it('says that a percentage is of the budget for extra usage', () => {
    const { text, severity } = item([
      account([group('Copilot', limit(0, { soft: true }), limit(64, { id: 'extra' }))]),
    ]);
    assert.deepEqual([text, severity], ['$(pulse) Copilot extra 64%', 'warning']);
  });

  it('marks a stale figure', () =>
    assert.equal(textOf([account([gemini(9)], { stale: true })]), 'Gemini 9% (stale)'));

  it('shows a balance only where there is no limit', () => {
    const withCredits = (groups) =>
      account(groups, {
        reading: { groups, credits: [{ label: 'Credits', ...newAmount({ remaining: 1250 }) }] },
      });
    assert.deepEqual(
      [textOf([withCredits([])]), textOf([withCredits([claude(88)])])],
      ['Test 1,250', 'Claude 88%'],
    );
  });

  it('counts the balances that do not fit, and keeps an empty one', () => {
    const holding = (providerLabel, remaining) => {
      const reading = {
        groups: [],
        credits: [{ label: 'Balance', ...newAmount({ remaining }) }],
        usable: remaining > 0,
      };
      return account([], { key: providerLabel, providerLabel, reading });
    };
    assert.equal(
      textOf([holding('Moonshot', 120), holding('Poe', 9000), holding('Kilo', 0)]),
      'Moonshot 120 · Kilo 0 (too low) · +1',
    );
  });

  it('keeps the figure of a name that has an emoji and must be cut', () =>
    assert.match(
      textOf([account([group('🚀 Production workspace of the platform team', limit(50))])]),
      /^🚀 Production .*… 50%$/u,
    ));

  it('tells accounts apart, without their addresses when masked', () => {
    const accounts = [
      account([gemini(9)]),
      account([gemini(30)], { key: 'test.2', name: 'work@example.com' }),
    ];
    assert.equal(textOf(accounts), 'Gemini (dev) 9% · Gemini (work) 30%');
    const masked = scene(accounts, { maskAddresses: true });
    assert.doesNotMatch(
      JSON.stringify([statusItemOf(masked), tooltipOf(masked), panelOf(masked, () => [])]),
      /dev|work|example/,
    );
  });

  it('obeys the thresholds, icon only and hide while healthy', () => {
    const accounts = [account([gemini(30)])];
    assert.deepEqual(
      [{}, { warningPercent: 30 }, { errorPercent: 30 }].map((display) => item(accounts, display).severity),
      ['normal', 'warning', 'error'],
    );
    assert.equal(item(accounts, { iconOnly: true }).text, '$(pulse)');
    const failing = account([gemini(30)], {
      stale: true,
      problem: { code: 'timeout', message: phrase('x'), link: null },
    });
    assert.deepEqual(
      [accounts, [account([gemini(9)])], [failing]].map(
        (each) => item(each, { hideWhenHealthy: true }).visible,
      ),
      [false, true, true],
    );
  });

  it('is never over 40 characters', () => {
    const groups = fc.array(
      fc.tuple(fc.string({ minLength: 1, maxLength: 60 }), fc.integer({ min: 0, max: 100 })),
      { minLength: 1, maxLength: 8 },
    );
    const property = fc.property(groups, fc.boolean(), (labelled, stale) => {
      const all = labelled.map(([label, left], index) => ({
        ...group(label, limit(left, soon)),
        id: `g${index}`,
      }));
      const shown = textOf([account(all, { stale })], { pins: all.map(({ id }) => `test/${id}`) }).replaceAll(
        '\u200b',
        '',
      );
      return shown.length + 2 <= 40 && /\d/.test(shown);
    });
    fc.assert(property, { seed: 1 });
  });
});

describe('text from a server', () => {
  const label = '$(zap) [x](command:evil) <img src=x> | *b*\u001b[2J';
  const hostile = scene([account([{ ...group(label, limit(5)), models: [label] }], { name: label })]);

  it('makes no icon in the status bar', () =>
    assert.equal(statusItemOf(hostile).text.match(/\$\(/g).length, 1));

  it('makes no link, icon or element in the tooltip', () => {
    assert.doesNotMatch(tooltipOf(hostile), /command:evil|<img|\$\(|&#36;&#40;|\*b\*/);
  });

  it('tells a language model nothing of who the user is', () => {
    const problem = { code: 'storage', message: phrase('/home/dev'), link: null };
    const named = account([gemini(9)], { label: 'dev at work', problem });
    named.reading.workspaceName = 'dev’s team';
    const text = agentReport(scene([named]));
    assert.doesNotMatch(text, /dev|@/);
    assert.equal(JSON.parse(text).accounts[0].groups[0].limits[0].remainingPercent, 9);
  });

  it('is masked in a log', () => {
    const secrets = [
      'Bearer abcdefgh1234',
      'ya29.a0Abcdefgh',
      'sk-or-v1-abcdefgh',
      '00000000-0000-4000-8000-00000abcdef3',
      '/cb?code=abcd&state=abcd',
      '"refresh_token":"abcd"',
      'https://me:abcd@host',
      'xabcd@example.com',
    ];
    for (const secret of secrets) assert.doesNotMatch(redact(`failed with ${secret} today`), /abcd/i, secret);
  });
});

describe('the settings', () => {
  it("fall back to the manifest's defaults, also for a value that does not fit", () => {
    const { properties } = manifest.contributes.configuration;
    const defaults = settingsFrom((name) => properties[`quotaGlance.${name}`].default);
    assert.deepEqual(
      settingsFrom(() => undefined),
      defaults,
    );
    const { commandMistake, ...unfit } = settingsFrom(() => 'yes');
    assert.deepEqual({ ...unfit, commandMistake: null }, defaults);
    assert.match(commandMistake, /alerts\.command must be a list/);
    const odd = { warningPercent: 900, hiddenGroups: ['a/b', 3] };
    const { warningPercent, hidden } = settingsFrom((name) => odd[name]).display;
    assert.deepEqual([warningPercent, hidden], [100, ['a/b']]);
  });
});

describe('figures and dates', () => {
  it('gives one countdown in the sidebar, the tooltip, the list and the status item', () => {
    for (const [hours, expected] of [
      [288.2, '12d'],
      [302, '13d'],
      [11.7, '12h'],
      [3, '3h'],
    ]) {
      const shown = (left) =>
        scene([account([group('A', limit(left, { resetsAt: NOW + hours * HOUR }))])], { showWindow: true });
      const texts = [
        panelOf(shown(50), () => []).rows[0].gauge.countdown,
        tooltipOf(shown(50)).replace(/&#\d+;/g, ' '),
        JSON.stringify(quotaListOf(shown(50), [], false)),
        statusItemOf(shown(50)).text,
        statusItemOf(shown(0)).text,
      ];
      assert.deepEqual(
        texts.map((text) => /\b\d+[dh]\b( \d+[hm])?/.exec(text)[0]),
        Array(5).fill(expected),
      );
    }
  });

  it('keeps a countdown within its column', () =>
    assert.deepEqual([2.5 * HOUR, 11.2 * HOUR, 23.5 * HOUR, 70 * HOUR, 270 * HOUR].map(formatCountdown), [
      '2h 30m',
      '11h',
      '1d',
      '2d 22h',
      '11d',
    ]));

  it('rounds to no false 0% or 100%', () => {
    assert.deepEqual([0, 0.004, 0.9, 1, 81.25, 99.7, 100].map(formatPercent), [
      '0%',
      '<1%',
      '<1%',
      '1%',
      '81%',
      '99%',
      '100%',
    ]);
  });

  it('counts down in two units and no seconds', () => {
    assert.deepEqual([1, 59 * MINUTE + 1, 2.5 * HOUR, 70 * HOUR].map(formatDuration), [
      '1m',
      '1h',
      '2h 30m',
      '2d 22h',
    ]);
  });

  it("follows the viewer's zone and locale across a daylight-saving change", () => {
    const now = Date.parse('2027-03-27T22:30:00Z');
    const moments = [0.25, 23, 24, 24 * 8].map((hours) => now + hours * HOUR);
    const berlin = intlLocale(() => ({ language: 'en-GB', timeZone: 'Europe/Berlin' }));
    // From 23:30, 24 hours end on the day after tomorrow, because tomorrow has 23.
    assert.deepEqual(
      moments.slice(0, 3).map((time) => berlin.moment(time, now)),
      ['23:45', '23:30 tomorrow', 'Mon 00:30'],
    );
    assert.match(
      intlLocale(() => ({ language: 'en-US', timeZone: 'America/New_York' })).moment(moments[0], now),
      /^6:45\sPM$/,
    );
    assert.match(
      intlLocale(() => ({ language: 'zh-CN', timeZone: 'Asia/Shanghai' })).moment(moments[3], now),
      /^4月5日 06:30$/,
    );
    process.env.TZ = 'Europe/Berlin';
    assert.deepEqual(
      moments.map((time) => plainLocale.moment(time, now)),
      ['23:45', '23:30 tomorrow', 'Mon 00:30', '5 Apr 00:30'],
    );
  });
});
