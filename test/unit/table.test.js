import assert from 'node:assert/strict';
import { stripVTControlCharacters } from 'node:util';
import fc from 'fast-check';
import { barsOf } from '../../src/cli/drawing/bars.ts';
import { widthOf } from '../../src/cli/drawing/screen.ts';
import { tableOf } from '../../src/cli/drawing/table.ts';
import { phrase } from '../../src/quota/language.ts';
import { newAmount } from '../../src/quota/model.ts';
import { account, DAY, group, HOUR, limit, NOW, scene } from '../support/data.js';

const bars = (shown, terminal) => barsOf(shown, { columns: 80, rows: 24, coloured: false, ...terminal });
const both = (shown) => [tableOf(shown), bars(shown)];

describe('the CLI’s table', () => {
  it('aligns its columns for a pipe, wide characters too', () => {
    const shown = scene([
      account([group('模型', limit(9, { windowMinutes: 300 })), group('Longer name here', limit(100))]),
    ]);
    assert.deepEqual(tableOf(shown).split('\n').slice(1, 4), [
      '  Model group       Window   Left  Resets',
      '  模型              5 hours    9%  -',
      '  Longer name here  Limit    100%  -',
    ]);
  });

  it('draws a bar that is empty or full only when the limit is, and marks what is low', () => {
    const groups = [0, 0.4, 15, 99.6, 100].map((percent) => group('Test', limit(percent)));
    assert.deepEqual(bars(scene([account(groups)])).match(/[█░].*/g), [
      '░░░░░░░░░░░░░░░░░░░░  ▲   0%',
      '█░░░░░░░░░░░░░░░░░░░  ▲  <1%',
      '███░░░░░░░░░░░░░░░░░  !  15%',
      '███████████████████░     99%',
      '████████████████████    100%',
    ]);
  });

  it('gives a remembered account’s last figures, and none for a limit that has reset since', () => {
    const limits = [
      limit(37, { resetsAt: NOW - 3 * DAY }),
      limit(58, { resetsAt: NOW + DAY }),
      limit(null, { disabled: true }),
    ];
    const earlier = { remembered: true, stale: true, readAt: NOW - 4 * DAY };
    for (const text of both(scene([account([group('Gemini', ...limits)], earlier)]))) {
      assert.match(text, /last seen 4d ago[^]*back by now[^]*58%/);
      assert.doesNotMatch(text, /37|checking|blocked/);
    }
  });

  it('says what a figure alone does not', () => {
    const groups = [
      { ...group('Barred', limit(null, { disabled: true })), reason: 'Spend cap reached' },
      group('Overage', limit(0, { soft: true })),
      group('Chat', limit(null, { unlimited: true, amount: newAmount({ used: 12 }) })),
    ];
    const credits = [{ label: 'Banked resets', ...newAmount({ remaining: 2 }), expiresAt: NOW + 3 * DAY }];
    for (const text of both(scene([account([], { reading: { groups, credits } })]))) {
      assert.match(text, /blocked[^]*Spend cap reached[^]*0%[^]*On extra usage[^]*12 used[^]*No limit/);
      assert.match(text, /Banked resets 2 · expires Monday/);
    }
  });

  it('says whose pool it advises, whenever another provider is listed', () => {
    const of = (provider, providerLabel, name, groups, fields) =>
      account(groups, { key: `${provider}.${name}`, provider, providerLabel, name, ...fields });
    const pool = (name, left, fields) =>
      of('antigravity', 'Antigravity', name, [group('Claude and GPT models', limit(left))], fields);
    const spent = of('claude', 'Claude Code', null, [group('Claude Code', limit(0))]);
    const unread = of('claude', 'Claude Code', null, [], { reading: null });
    const adviceUnder = (...accounts) => tableOf(scene(accounts)).split('\n').at(-1);
    assert.match(adviceUnder(pool('work', 88), spent), /^Claude \(Antigravity\) has/);
    assert.match(adviceUnder(pool('work', 88), pool('home', 50), spent), /^Claude \(Antigravity, work\) has/);
    assert.match(adviceUnder(pool('work', 88), pool('home', 5), unread), /^Claude \(Antigravity, work\) has/);
    assert.match(
      adviceUnder(spent, pool('work', 88, { remembered: true, stale: true })),
      /^Claude \(Antigravity\) on work had/,
    );
  });

  it('says what a blocked limit has left', () => {
    const limits = [limit(39, { windowMinutes: 10_080 }), limit(0, { id: 'hours', windowMinutes: 300 })];
    const [piped, drawn] = both(scene([account([group('Gemini', ...limits)])]));
    assert.match(piped, /Weekly +blocked +- +39% left · Not usable while another limit is used up$/m);
    assert.match(drawn, /Weekly +39% left\n +Not usable while another limit is used up$/m);
  });

  it('folds healthy accounts first to fit a screen, and leaves none out', () => {
    const accounts = Array.from({ length: 12 }, (_, index) =>
      account([group('Plan', limit(index === 10 ? 3 : 50 + index))], {
        key: `p.${index}`,
        label: `n${index}`,
      }),
    );
    const linesIn = (rows) =>
      barsOf(scene(accounts), { columns: 80, rows, coloured: false }, { fitsScreen: true }).split('\n');
    assert.deepEqual(linesIn(100), bars(scene(accounts)).split('\n'));
    for (const rows of [40, 24, 19]) {
      const text = linesIn(rows).join('\n');
      assert.ok(linesIn(rows).length <= rows && !text.includes('more lines'), text);
      for (const { label } of accounts) assert.match(text, new RegExp(`${label}\\b`));
      assert.match(text, /n10 [^█]*\n +Limit .*▲ +3%[^]*n11 +█+░+ +61%/);
    }
    assert.match(linesIn(15).join('\n'), /n10 +█░+ +▲ +3%/);
  });

  it('fits the terminal and 80 columns, cuts no figure, and lets no text make an escape', () => {
    const word = fc.constantFrom('a', ' ', '模型', 'e\u0301', '😀', '\u001b[2J', '\n', 'long'.repeat(8));
    const text = fc.array(word, { maxLength: 12 }).map((words) => words.join(''));
    const property = fc.property(text, text, fc.integer({ min: 40, max: 200 }), (label, unit, columns) => {
      const amount = newAmount({ remaining: 1_234_567, unit });
      const limits = [
        limit(9, { label, windowMinutes: 2880, resetsAt: NOW + 29.5 * HOUR }),
        limit(null, { amount }),
      ];
      const reading = {
        plan: label,
        groups: [{ ...group(label, ...limits), reason: label }],
        credits: [{ label, ...amount }],
      };
      const problem = { code: 'storage', message: phrase(label), link: null };
      const shown = scene([account([], { name: label, reading, problem })]);
      const plain = bars(shown, { columns });
      assert.equal(stripVTControlCharacters(bars(shown, { columns, coloured: true })), plain);
      for (const line of plain.split('\n')) assert.ok(widthOf(line) <= Math.min(80, columns), line);
      assert.match(plain, / 9%[^]*17:30[^]*1,234,567/);
      assert.ok(!(plain + tableOf(shown)).includes('\u001b'));
    });
    fc.assert(property, { seed: 1 });
  });
});
