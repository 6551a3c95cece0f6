import assert from 'node:assert/strict';
import { adviceText } from '../../src/view/advice.ts';
import { bannerOf } from '../../src/view/banner.ts';
import {
  account,
  DAY,
  fiveHours,
  group,
  HOUR,
  limit,
  NOW,
  scene,
  week,
  WEEK_MINUTES,
} from '../support/data.js';

const until = (hours, fields) => ({ resetsAt: NOW + hours * HOUR, ...fields });
const gemini = (left, hours = 70) => group('Gemini Models', limit(left, until(hours)));
const claude = (left, hours = 2.5) => group('Claude and GPT models', limit(left, until(hours)));
const argon = (fields) => ({ ...group('Argon', limit(50)), ...fields });
const other = (groups, fields) =>
  account(groups, { key: 'other.1', provider: 'other', providerLabel: 'Other', ...fields });
const remembered = (name, ...groups) =>
  account(groups, { key: `test.${name}`, name, remembered: true, stale: true, readAt: NOW - 5 * DAY });

function advice(accounts, display) {
  const shown = scene(accounts, display);
  return adviceText(shown.inUse, shown);
}

describe('what to use next', () => {
  const cannotPay = { reading: { groups: [argon()], credits: [], usable: false } };
  const cases = {
    'is nothing while the group in use has room': [[account([gemini(40), claude(88)])], ''],
    'is the group with the most room': [
      [account([gemini(9), claude(88)])],
      'Claude has the most room: 88% left.',
    ],
    'may be of another provider': [
      [account([gemini(9), claude(30)]), other([argon()])],
      'Argon (Other) has the most room: 50% left.',
    ],
    'is never a stale reading, and else is what is back first': [
      [account([gemini(0), claude(0)]), other([argon()], { stale: true })],
      'Claude (Test) is back first, in 2h 30m.',
    ],
    'is not a side allowance': [[account([gemini(9), argon({ side: true })])], ''],
    "is not one model's own": [[account([gemini(0, 2), argon({ oneModel: true })])], ''],
    'is not the spent group itself, nor one that is back later': [
      [account([gemini(0, 2), claude(0, 3)], { drainedAt: { gemini: NOW } })],
      '',
    ],
    'is not the low group itself': [[account([gemini(4), claude(0)], { drainedAt: { gemini: NOW } })], ''],
    'is not one with hardly more': [[account([gemini(15), claude(19)])], ''],
    'goes by a group’s lowest limit, though another runs out first': [
      [account([gemini(0), group('Codex', week(6, 20), fiveHours(48, 3)), claude(40)])],
      'Claude has the most room: 40% left.',
    ],
    'is not one that runs out sooner': [
      [
        account([group('Gemini', week(20, 72)), group('Claude', fiveHours(45, 4))], {
          drainedAt: { gemini: NOW },
        }),
      ],
      '',
    ],
    'is nothing while credits pay and no plan has room': [
      [account([{ ...gemini(0), paidBy: 'credits' }])],
      '',
    ],
    'may be credits': [
      [account([gemini(0), { ...claude(0), paidBy: 'credits' }])],
      'Claude still works, on credits.',
    ],
    'is not of an account that cannot pay': [
      [account([gemini(9)]), other([], cannotPay)],
      'Gemini (Test) has the most room: 9% left.',
    ],
    'is not a group that depends on a spent one': [
      [account([gemini(0), claude(30), argon({ dependsOn: 'gemini' })])],
      'Claude has the most room: 30% left.',
    ],
    'is such a group while the other is only low': [
      [account([gemini(9), claude(30), argon({ dependsOn: 'gemini' })])],
      'Argon has the most room: 50% left.',
    ],
    'is given for a group that the vendor bars': [
      [account([{ ...group('Gemini', limit(70, { disabled: true })), reason: 'Spending cap' }, argon()])],
      'Argon has the most room: 50% left.',
    ],
    'may be extra usage': [
      [account([gemini(0), group('Premium', limit(0, { soft: true }))])],
      'Premium still works, on extra usage.',
    ],
    'is not the budget for that, passed off as room': [
      [
        account([
          gemini(0),
          group('Premium', limit(0, { soft: true }), limit(64, { id: 'extra' })),
          claude(30),
        ]),
      ],
      'Claude has the most room: 30% left.',
    ],
    'may have no limit': [
      [account([gemini(0), group('Chat', limit(null, { unlimited: true }))])],
      'Chat has no limit.',
    ],
    'is a remembered account whose reset has passed': [
      [
        account([gemini(0)]),
        remembered('home', gemini(0, 5)),
        remembered('work', gemini(0, -72), claude(90)),
      ],
      'Gemini on work should be back by now.',
    ],
    'is a remembered account that had room': [
      [account([gemini(0)]), remembered('work', gemini(45))],
      'Gemini on work had 45% left when last seen.',
    ],
    'is the remembered account that will be back first': [
      [account([gemini(0)]), remembered('home', gemini(0, 30)), remembered('work', gemini(0, 5))],
      'Gemini on work is back first, in 5h.',
    ],
    'is not one whose hours have reset while its week is spent': [
      [
        account([gemini(0, 20)]),
        remembered('work', group('Gemini', limit(0, until(-1)), limit(0, until(50, { id: 'week' })))),
      ],
      '',
    ],
    'is no remembered account while a current one is usable': [
      [account([gemini(3)]), remembered('work', gemini(0, -72)), remembered('home', gemini(0, 5))],
      '',
    ],
  };
  for (const [name, [accounts, expected]] of Object.entries(cases))
    it(name, () => assert.equal(advice(accounts), expected));

  it('is never a hidden group, whose room does not keep a remembered account back', () => {
    const accounts = [account([gemini(0), claude(88)]), remembered('work', gemini(0, -2), claude(88))];
    assert.equal(advice(accounts, { hidden: ['test/claude'] }), 'Gemini on work should be back by now.');
  });
});

describe('the banner', () => {
  const weekly = (left) => group('Gemini', week(left));
  const banner = (accounts, display) => Object.values(bannerOf(scene(accounts, display)) ?? {});

  it('says what is wrong, and then what to do', () => {
    assert.deepEqual(
      [weekly(20), gemini(9), gemini(0)].map((first) => banner([account([first, claude(88)])])),
      [
        ['warning', 'Gemini’s week runs out tomorrow.', 'Claude has 88% left.'],
        ['warning', 'Gemini is low: 9% left.', 'Claude has 88% left.'],
        ['error', 'Gemini is used up until Mon 10:00.', 'Claude has 88% left.'],
      ],
    );
  });

  it('names the window that is low', () => {
    const low = (fields) =>
      banner([account([group('Gemini', limit(60, { id: 'other' }), limit(9, fields))])])[1];
    assert.deepEqual(
      [300, 1440, WEEK_MINUTES, 44_640, 90].map((windowMinutes) => low({ windowMinutes })),
      ['5-hour limit', '1-day limit', 'week', 'month', '90-minute limit'].map(
        (each) => `Gemini’s ${each} is low: 9% left.`,
      ),
    );
    assert.equal(low({ label: 'Spending limit' }), 'Gemini (Spending limit) is low: 9% left.');
  });

  it('does not advise the very group that is spent', () =>
    assert.deepEqual(banner([account([gemini(0, 2)])]), ['error', 'Gemini is used up until 14:00.', '']));

  it('still names the account that is back once the spent tool has been closed', () =>
    assert.deepEqual(banner([account([gemini(0)], { stale: true }), remembered('work', gemini(0, -72))]), [
      'error',
      'Gemini was used up when last seen.',
      'Gemini on work should be back by now.',
    ]));

  it('takes extra usage for a warning', () =>
    assert.deepEqual(banner([account([group('Premium', limit(0, { soft: true }))])]), [
      'warning',
      'Premium is on extra usage.',
      '',
    ]));

  it('is absent when all is well, and for what is hidden, stale, remembered or a side allowance', () => {
    const quiet = [
      banner([account([weekly(60), claude(88)])]),
      banner([account([gemini(0), claude(88)])], { hidden: ['test/gemini'] }),
      banner([account([gemini(3)], { stale: true })]),
      banner([account([claude(88)]), remembered('work', gemini(0))]),
      banner([account([{ ...gemini(0), side: true }, claude(88)])]),
    ];
    assert.deepEqual(quiet, [[], [], [], [], []]);
  });
});
