import assert from 'node:assert/strict';
import { phrase } from '../../src/quota/language.ts';
import { panelOf } from '../../src/view/panel.ts';
import { spendingCard } from '../../src/view/spending-rows.ts';
import { estimateText, tokensText } from '../../src/view/spending.ts';
import { tooltipOf } from '../../src/view/tooltip.ts';
import { workspaceWordsOf } from '../../src/view/workspace-use.ts';
import {
  account,
  fiveHours,
  group,
  HOUR,
  NOW,
  request,
  reserveOf,
  scene,
  spent,
  week,
} from '../support/data.js';

const RECORDING = { key: 'k', folder: '~/.tool', state: 'recording', lookedAt: NOW };
const BROKEN = { ...RECORDING, state: 'not-recording', by: 'fault', cause: phrase('Its hook is gone.') };

/** Each step is `[hours ago, points, root, fields]`: a request, and the fall that follows it. The week had used 10 before. */
function useOf(steps, { recordings = [RECORDING], limitOf = week, ...fields } = {}) {
  let left = 90;
  const points = [{ at: NOW - 90 * HOUR, percent: left, gapFrom: null }];
  const requests = steps.map(([hours, fall, root, more]) => {
    points.push({ at: NOW - hours * HOUR + 1, percent: (left -= fall), gapFrom: null });
    return request(NOW - hours * HOUR, root, { task: `${hours}`, ...more });
  });
  const owner = account([group('Test', limitOf(left))], { canRecord: true, isRecorded: true, ...fields });
  return { account: owner, recordings, ...spent(owner, points, requests) };
}

const WORK = [
  [48, 20, '/code/api'],
  [47, 5, '/code/web'],
  [2, 0.5, '/code/notes'],
  [1, 4, '/code/api', { model: 'small' }],
];
const cardOf = (use, display) => spendingCard(use, scene([use.account], display));
const cells = ({ children }) =>
  children
    .filter(({ detail }) => !detail)
    .map(({ label, aside, share, action }) =>
      [label, aside, share?.figure, share?.tokens, action?.label].filter(Boolean).join(' | '),
    );
const detailOf = (card) => card.children.at(-1).detail;

describe('where it went', () => {
  it('lists the largest project first, and opens each to its models and tasks', () => {
    const card = cardOf(useOf(WORK));
    assert.deepEqual(cells(card), [
      'api | about 24% | 220',
      'web | about 5% | 110',
      'notes | under 1% | 110',
      'Elsewhere or not recorded | about 10%',
    ]);
    assert.deepEqual(
      card.children.slice(0, 2).map(({ share }) => Math.round(share.length)),
      [100, 21],
    );
    assert.deepEqual(cells(card.children[0]), [
      'Models',
      'model | about 20% | 110',
      'small | about 4% | 110',
      'Tasks',
      '11:00 | api | about 4% | 110',
      '16 Dec, 12:00 | api | about 20% | 110',
    ]);
  });

  it('stacks each day by project', () => {
    const { chart } = detailOf(cardOf(useOf(WORK)));
    assert.deepEqual(
      chart.days.map((parts) => parts.map(({ series, height }) => `${series} ${height / 2.5}`).join()),
      ['', '', 'first 20,second 5', '', 'first 4,third 0.5', '', '', ''],
    );
    assert.deepEqual(
      [chart.scale, chart.legend.map(({ label }) => label)],
      [
        ['40%', '20%', '0'],
        ['api', 'web', 'notes'],
      ],
    );
  });

  it('joins the smaller projects in the chart, if there are several', () => {
    const lastOf = (length) => {
      const steps = Array.from({ length }, (_, n) => [9 - n, 9 - n, `/p${n}`]);
      return detailOf(cardOf(useOf(steps)))
        .chart.legend.slice(3)
        .map(({ label }) => label);
    };
    assert.deepEqual(
      [lastOf(5), lastOf(6)],
      [
        ['p3', 'p4'],
        ['p3', 'Other projects'],
      ],
    );
  });

  it('shows money only for an API key, whose use is apart', () => {
    const use = useOf([
      [3, 2, '/api', { costUsd: 7 }],
      [2, 0, '/api', { costUsd: 1.5, isOnKey: true }],
    ]);
    const card = cardOf(use);
    assert.deepEqual(cells(card).slice(-2), [
      'On an API key, and not from the plan',
      'api | about $1.50 | 110',
    ]);
    assert.doesNotMatch(JSON.stringify(card), /\$[78]/);
    assert.ok(detailOf(card).facts.includes('A cost is the tool’s own estimate.'));
  });

  it('gives tokens and no share where the account has no week', () => {
    const card = cardOf(useOf([[2, 2, '/api']], { limitOf: fiveHours }));
    assert.deepEqual(
      [cells(card), detailOf(card).chart.scale],
      [['api | not known | 110'], ['200', '100', '0']],
    );
    assert.match(detailOf(card).facts[0], /no figure for the week/);
  });

  it('tells projects of one name apart by their parents', () => {
    const roots = ['/work/api', '/home/api', '/a/b/app', 'C:\\c\\b\\app'];
    const card = cardOf(useOf(roots.map((root, index) => [9 - index, 9 - index, root])));
    assert.deepEqual(
      card.children.slice(0, 4).map(({ label }) => label),
      ['work/api', 'home/api', 'a/b/app', 'c/b/app'],
    );
  });

  it('has no folder’s name anywhere when names are masked', () => {
    const use = useOf(WORK);
    const masked = scene([use.account], { maskAddresses: true });
    const shown = JSON.stringify([spendingCard(use, masked), workspaceWordsOf(use, () => true, masked)]);
    assert.match(shown, /Project 1/);
    assert.doesNotMatch(shown, /code|api|web|notes/);
  });

  it('says how many projects it leaves out, and keeps a project’s last task among its largest', () => {
    const many = Array.from({ length: 23 }, (_, n) => [80 - n, 1, `/p${n}`]);
    const tasks = Array.from({ length: 12 }, (_, n) => [20 - n, n === 11 ? 0.1 : 2, '/big']);
    const card = cardOf(useOf([...many, ...tasks]));
    assert.equal(cells(card)[20], '4 more. “quota-glance projects” lists them all.');
    const [heading, last, ...largest] = cells(card.children[0]).slice(2);
    assert.deepEqual(
      [heading, last, largest.length],
      ['The last task, and the largest', '03:00 | big | under 1% | 110', 7],
    );
  });

  it('does not say that recording is off for an account that the user has left', () => {
    const factOf = (remembered) => detailOf(cardOf(useOf(WORK, { recordings: [], remembered }))).facts.at(-1);
    assert.deepEqual([false, true].map(factOf), ['Recording is off.', 'This account is not signed in now.']);
  });

  it('leads with why nothing is being recorded', () =>
    assert.deepEqual(cells(cardOf(useOf([], { recordings: [BROKEN] }))), [
      'Requests are not being recorded. Its hook is gone. | Run Doctor',
      'Elsewhere or not recorded | about 10%',
      'No request has been recorded this week.',
    ]));

  it('is offered in the tab alone, by an account that could record and does not', () => {
    const isOffered = (place, fields) =>
      JSON.stringify(panelOf(scene([useOf([], fields).account]), () => [], { place })).includes(
        'startRecording","label',
      );
    assert.deepEqual(
      [
        isOffered('tab', { isRecorded: false }),
        isOffered('sidebar', { isRecorded: false }),
        isOffered('tab', {}),
        isOffered('tab', { isRecorded: false, canRecord: false }),
      ],
      [true, false, false, false],
    );
  });

  it('words a share as an estimate, and a point as one however it was summed', () =>
    assert.deepEqual([0, 0.9, 0.7 + 0.2 + 0.1, 12.4].map(estimateText), [
      'under 1%',
      'under 1%',
      'about 1%',
      'about 12%',
    ]));

  it('rounds tokens without a “1000K”', () =>
    assert.deepEqual(
      [999, 1049, 12_600, 999_499, 999_500, 2.5e9].map((count) => tokensText(count, scene([]))),
      ['999', '1K', '13K', '999K', '1M', '2.5B'],
    ));
});

describe('this workspace', () => {
  const wordsOf = (use, folder) => {
    const { share, lastTask } = workspaceWordsOf(
      use,
      folder && ((root) => root === folder),
      scene([use.account]),
    );
    return [share, lastTask];
  };

  it('has its own share and last task, with how many more would fit', () =>
    assert.deepEqual(wordsOf(useOf(WORK), '/code/web'), [
      'This workspace: about 5% of the week.',
      'Last task (16 Dec, 13:00 · web): about 5% of the week. About 12 more like it would fit before the week resets.',
    ]));

  it('counts them down to a reserve', () => {
    const fits = (percent) => wordsOf(useOf(WORK, { reserve: reserveOf(percent) }), '/code/web')[1];
    assert.match(fits(20), /About 8 more like it would fit before the reserve\.$/);
    assert.match(fits(58), /Another like it would not fit before the reserve\.$/);
  });

  it('gives the account’s last task where it has had none, or the window has no folder', () => {
    const [unused, none] = ['/code/other', null].map((folder) => wordsOf(useOf(WORK), folder));
    assert.deepEqual([unused[0], none[0]], ['This workspace: no recorded use this week.', '']);
    assert.match(unused[1], /^Last task, in another project \(11:00 · api\): about 4%/);
    assert.match(none[1], /^Last task \(11:00 · api\): about 4%/);
  });

  it('promises no room while the five hours are used up', () => {
    const use = useOf(WORK);
    use.account.reading.groups[0].limits.push(fiveHours(0));
    assert.match(wordsOf(use, '/code/web')[1], /about 5% of the week\.$/);
  });

  it('does not pass for complete while nothing is being recorded', () =>
    assert.match(wordsOf(useOf(WORK, { recordings: [BROKEN] }), '/code/web')[0], /not being recorded/));

  it('keeps a folder’s name as text in the tooltip', () => {
    const use = useOf([[1, 2, '/[a](b:c)<i>$(x)']]);
    const html = tooltipOf(scene([use.account]), [], { uses: [use], isHere: () => true });
    assert.match(html, /&#91;a&#93;/);
    assert.doesNotMatch(html, /<i>|\[a\]|\$\(x/);
  });
});
