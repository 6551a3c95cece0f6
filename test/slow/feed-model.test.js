import assert from 'node:assert/strict';
import fc from 'fast-check';
import { agyFeed } from '../../src/providers/antigravity/agy-feed.ts';
import { claudeFeed } from '../../src/providers/claude/feed.ts';
import { limitsOf } from '../../src/quota/model.ts';
import { HOUR, MINUTE, NOW } from '../support/data.js';
import { claude, listener } from '../support/feed-listener.js';

/** Terminals, accounts and a vendor. A terminal learns the truth when it is used, and repeats it from then on. */
describe('a model of terminals, accounts, early resets and upgrades', () => {
  const WINDOWS = { five_hour: 5 * HOUR, seven_day: 168 * HOUR };
  const [terminal, account] = [fc.nat(3), fc.nat(2)];
  const steps = fc.array(
    fc.oneof(
      { weight: 5, arbitrary: fc.record({ use: terminal, amount: fc.integer({ min: 1, max: 12 }) }) },
      { weight: 5, arbitrary: fc.record({ redraw: terminal }) },
      fc.record({ signIn: terminal, account }),
      fc.record({ restart: terminal }),
      fc.record({ clearEarly: account, keepsReset: fc.boolean() }),
      fc.record({ upgrade: account }),
      fc.record({ minutes: fc.constantFrom(3, 40, 400, 11_000) }),
    ),
    { maxLength: 80, size: 'max' },
  );

  const entriesOf = (windows, toEntry) => Object.fromEntries(Object.entries(windows).map(toEntry));
  const TOOLS = {
    "Claude Code's status line": ({ id, knows }, now) =>
      claude(
        id,
        Object.fromEntries(
          Object.entries(knows?.windows ?? {})
            .filter(([, { resetsAt }]) => resetsAt > now)
            .map(([name, { used, resetsAt }]) => [
              name,
              { used_percentage: used, resets_at: resetsAt / 1000 },
            ]),
        ),
      ),
    "Claude Code's mod": ({ knows }) => ({
      rateLimits: Object.entries(knows?.windows ?? {}).map(([kind, { used, resetsAt }]) => ({
        kind,
        percentUsed: used,
        resetsAt: new Date(resetsAt).toISOString(),
      })),
    }),
    agy: ({ id, knows }, now) =>
      agyFeed.parse(
        {
          session_id: id,
          email: knows?.email,
          plan_tier: knows && `Tier ${knows.tier}`,
          quota: entriesOf(knows?.windows ?? {}, ([name, { used, resetsAt }]) => [
            name,
            { remaining_fraction: 1 - used / 100, reset_time: new Date(resetsAt).toISOString() },
          ]),
        },
        now,
      ),
  };

  for (const [name, inputOf] of Object.entries(TOOLS)) {
    const [feed, isMod] = [name === 'agy' ? agyFeed : claudeFeed, name.endsWith('mod')];
    const readingOf = (input) => (isMod ? feed.parseNote(input) : input).reading;

    it(`always shows the figure that was measured last, through ${name}`, () => {
      const property = fc.property(steps, (all) => {
        const hear = listener(feed);
        const accounts = [0, 1, 2].map((index) => ({ email: `${index}@example.com`, tier: 0, windows: {} }));
        const terminals = [];
        const truths = new Map();
        let [now, opened] = [NOW, 0];
        const open = (index, signedIn = accounts[0]) => {
          terminals[index] = { id: `terminal-${opened++}`, account: signedIn, knows: null };
          if (!isMod) hear(inputOf(terminals[index], now), now);
        };
        for (const index of [0, 1, 2, 3]) open(index);

        for (const step of all) {
          now += (step.minutes ?? 3) * MINUTE;
          const changed = accounts[step.clearEarly ?? step.upgrade];
          if ('signIn' in step) terminals[step.signIn].account = accounts[step.account];
          if ('restart' in step) open(step.restart, terminals[step.restart].account);
          if ('upgrade' in step) changed.tier++;
          if (step.keepsReset === false) changed.windows = {};
          for (const each of Object.values(changed?.windows ?? {}))
            each.used = 'upgrade' in step ? Math.floor(each.used / 4) : 0;

          const speaker = terminals[step.use ?? step.redraw];
          // The mod speaks after a request, and at no other time.
          if (!speaker || (isMod && !('use' in step))) continue;
          const figuresOf = () => JSON.stringify(readingOf(inputOf(speaker, NOW)));
          const before = figuresOf();
          if ('use' in step) {
            const { windows } = speaker.account;
            for (const [id, length] of Object.entries(WINDOWS)) {
              if (!(windows[id]?.resetsAt > now)) windows[id] = { used: 0, resetsAt: now + length };
              windows[id].used = Math.min(100, windows[id].used + step.amount);
            }
            speaker.knows = structuredClone(speaker.account);
          }
          const input = inputOf(speaker, now);
          const reading = readingOf(input);
          const isMeasured = isMod || figuresOf() !== before;
          if (isMeasured) truths.set(reading.account, limitsOf(reading));
          const { limits, isNews } = hear(input, now);
          assert.deepEqual([limits, isNews], [truths.get(reading.account) ?? [], isMeasured]);
        }
      });
      fc.assert(property, { seed: 9, numRuns: 100 });
    });
  }
});
