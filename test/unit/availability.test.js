import assert from 'node:assert/strict';
import { availabilityOf } from '../../src/quota/availability.ts';
import { newAmount } from '../../src/quota/model.ts';
import { account, DAY, group, HOUR, limit, NOW } from '../support/data.js';

const [passed, soon, later] = [NOW - HOUR, NOW + HOUR, NOW + DAY].map((resetsAt) => ({ resetsAt }));
const disabled = limit(null, { disabled: true });

function availability(accounts, need) {
  const keyed = accounts.map((each, index) => ({ ...each, key: `test.${index}` }));
  return availabilityOf(keyed, { minPercent: 0, hidden: [], ...need }, NOW);
}

describe('whether a group is usable', () => {
  const requests = (remaining) => limit(null, { amount: newAmount({ remaining }) });
  // Its limits and the minimum; then the answer, when it is back, and whether nothing known is in the way.
  const cases = {
    'a sliver': [[limit(0.2)], 0, ['yes', null, true]],
    'exactly the minimum': [[limit(10)], 10, ['yes', null, true]],
    'just under it': [[limit(9.9, soon)], 10, ['no', soon.resetsAt, false]],
    'two limits short': [[limit(0, soon), limit(5, later)], 10, ['no', later.resetsAt, false]],
    'spent with no reset': [[limit(0), limit(0, soon)], 0, ['no', null, false]],
    disabled: [[limit(70, soon), disabled], 0, ['no', null, false]],
    'disabled while another is spent': [[limit(0, later), disabled], 0, ['no', later.resetsAt, false]],
    'the same after its reset': [[limit(0, passed), disabled], 0, ['unknown', passed.resetsAt, true]],
    'reset, with room before': [[limit(50, passed), limit(80, later)], 0, ['unknown', null, true]],
    'reset, with another short': [[limit(0, passed), limit(5, later)], 10, ['no', later.resetsAt, false]],
    'no figure': [[limit(null)], 0, ['unknown', null, false]],
    unlimited: [[limit(null, { unlimited: true })], 100, ['yes', null, true]],
    'in overage': [[limit(0, { soft: true })], 0, ['yes', null, true]],
    'in overage, with a minimum': [[limit(0, { soft: true, ...soon })], 1, ['no', soon.resetsAt, false]],
    'in overage, under a cap': [[limit(0, { soft: true }), limit(50)], 10, ['yes', null, true]],
    'an amount alone': [[requests(5)], 0, ['yes', null, true]],
    'an amount alone, with a minimum': [[requests(5)], 10, ['unknown', null, false]],
    'an amount that is spent': [[requests(0)], 0, ['no', null, false]],
  };
  for (const [name, [limits, minPercent, expected]] of Object.entries(cases)) {
    it(name, () => {
      const [{ answer, backAt, isLikely }] = availability([account([group('G', ...limits)])], {
        minPercent,
      }).findings;
      assert.deepEqual([answer, backAt, isLikely], expected);
    });
  }
});

describe('whether anything is usable', () => {
  const [full, spent] = [group('Full', limit(90)), group('Spent', limit(0, soon))];
  const unread = account([], { provider: 'other', reading: null });
  const wallet = (remaining, usable) =>
    account([], {
      reading: {
        groups: [],
        credits: [{ label: 'Balance', ...newAmount({ remaining }), isPlan: true }],
        usable,
      },
    });
  const cases = {
    'nothing at all': [[], {}, 'unknown'],
    'one of two': [[account([spent, full])], {}, 'yes'],
    'a stale yes': [[account([full], { stale: true })], {}, 'unknown'],
    'a no beside a stale no': [[account([spent]), account([spent], { stale: true })], {}, 'unknown'],
    'a no beside an unread account': [[account([spent]), unread], {}, 'unknown'],
    'the same, for a named group': [[account([spent]), unread], { groups: ['SPENT'] }, 'no'],
    'a remembered yes': [[account([spent]), account([full], { stale: true, remembered: true })], {}, 'no'],
    'a side allowance': [[account([spent, { ...full, side: true }])], {}, 'no'],
    'a side allowance by name': [[account([spent, { ...full, side: true }])], { groups: ['full'] }, 'yes'],
    'only hidden groups': [[account([full])], { hidden: ['test/full'] }, 'yes'],
    'a group that a spent one may stop': [[account([spent, { ...full, dependsOn: 'spent' }])], {}, 'unknown'],
    'a balance': [[wallet(5)], {}, 'yes'],
    'a balance with a minimum': [[wallet(5)], { minPercent: 10 }, 'unknown'],
    'an empty balance': [[wallet(0)], {}, 'no'],
    'a balance that its vendor says cannot pay': [[wallet(5, false)], {}, 'no'],
    'room in an account that cannot pay': [
      [account([], { reading: { groups: [full], credits: [], usable: false } })],
      {},
      'no',
    ],
    'a balance beside a spent plan': [[account([spent]), wallet(5)], {}, 'no'],
  };
  for (const [name, [accounts, need, expected]] of Object.entries(cases))
    it(name, () => assert.equal(availability(accounts, need).answer, expected));
});
