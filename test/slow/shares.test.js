/** The errors that docs/projects.md gives. */
import assert from 'node:assert/strict';
import { simulateWeek } from '../support/simulated-week.js';

const WEEKS = 20;

describe('shares in simulated weeks of parallel work', () => {
  // Each figure is the median week's worst project and the worst week's, in points of the limit.
  for (const [title, conditions, reported, polled] of [
    ['exact prices', {}, [0.9, 1], [0.1, 0.2]],
    ['prices off by up to twofold', { priceError: 2 }, [3.9, 9.4], [3.2, 9.3]],
    [
      'a fifth used elsewhere, in the evenings',
      { elsewhere: 0.2, elsewhereHours: [18, 21] },
      [3.8, 5.8],
      [3.2, 5.2],
    ],
    [
      'such prices, and a fifth used elsewhere meanwhile',
      { priceError: 2, elsewhere: 0.2 },
      [7.3, 13.3],
      [7.3, 13.2],
    ],
  ])
    for (const [isPolled, documented] of [
      [false, reported],
      [true, polled],
    ])
      it(`add up, and are as near as the docs say, with ${title} and a figure that is ${isPolled ? 'polled' : 'reported'}`, () => {
        const weeks = Array.from({ length: WEEKS }, (_, seed) =>
          simulateWeek(seed + 1, { ...conditions, isPolled }),
        );
        const sorted = (kind) => weeks.map((each) => each[kind]).sort((a, b) => a - b);
        const errors = sorted('projectError');
        for (const { total, used } of weeks) assert.ok(Math.abs(total - used) < 1e-6, `${total} of ${used}`);
        assert.deepEqual(
          [errors[WEEKS / 2], errors.at(-1)].map((error) => Number(error.toFixed(1))),
          documented,
        );
        const byConversation = sorted('byConversationError');
        assert.ok(byConversation[0] > 12 && byConversation.at(-1) < 48, String(byConversation));
      });
});
