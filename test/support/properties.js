import assert from 'node:assert/strict';
import { isDeepStrictEqual } from 'node:util';
import fc from 'fast-check';
import * as v from 'valibot';
import { tableOf } from '../../src/cli/drawing/table.ts';
import { QuotaError } from '../../src/platform/errors.ts';
import { reportOf } from '../../src/quota/report.ts';
import { readingSchema } from '../../src/store/schemas.ts';
import { panelOf } from '../../src/view/panel.ts';
import { statusItemOf } from '../../src/view/status-item.ts';
import { account, NOW, scene } from './data.js';

export const reading = (fields) => ({ account: null, plan: null, groups: [], credits: [], ...fields });

const awkward = fc.constantFrom(
  null,
  0,
  -1,
  1,
  1e308,
  -1e308,
  5e-324,
  100.5,
  '',
  '0',
  'NaN',
  '1e999',
  '__proto__',
  'constructor',
  '9999-99-99T00:00:00Z',
  '0001-01-01T00:00:00Z',
  [],
  {},
  true,
);

function pathsIn(value, path = []) {
  return [
    path,
    ...(value instanceof Object
      ? Object.keys(value).flatMap((key) => pathsIn(value[key], [...path, key]))
      : []),
  ];
}

function replaced(value, [key, ...rest], replacement) {
  if (key === undefined) return replacement;
  if (!(value instanceof Object)) return value;
  return Object.assign(Array.isArray(value) ? [...value] : { ...value }, {
    [key]: replaced(value[key], rest, replacement),
  });
}

function damaged(good) {
  const change = fc.tuple(
    fc.constantFrom(...pathsIn(good)),
    fc.oneof(awkward, fc.jsonValue({ maxDepth: 2 })),
  );
  return fc
    .array(change, { minLength: 1, maxLength: 3 })
    .map((changes) =>
      changes.reduce((value, [path, replacement]) => replaced(value, path, replacement), good),
    );
}

function assertSound(parsed) {
  for (const { remainingPercent } of parsed.groups.flatMap(({ limits }) => limits)) {
    assert.ok(
      remainingPercent === null || (remainingPercent >= 0 && remainingPercent <= 100),
      `${remainingPercent}%`,
    );
  }
  const stored = JSON.parse(JSON.stringify(parsed));
  assert.equal(
    JSON.stringify(v.parse(readingSchema, stored).groups.map(({ limits }) => limits.length)),
    JSON.stringify(parsed.groups.map(({ limits }) => limits.length)),
  );
  JSON.stringify(
    parsed,
    (key, value) => (assert.ok(typeof value !== 'number' || Number.isFinite(value), key), value),
  );

  const accounts = [account([], { reading: parsed })];
  const shown = scene(accounts);
  const drawn = JSON.stringify([
    reportOf(accounts, NOW),
    statusItemOf(shown),
    panelOf(shown, () => []),
    tableOf(shown),
  ]);
  assert.doesNotMatch(drawn, /NaN[%dhm]|Infinity|undefined/);
}

const hasFigures = ({ groups, credits }) =>
  groups.some(({ limits }) => limits.length > 0) || credits.length > 0;

/** For a parser that finds a name and no figures. */
export const hasAccount = ({ account }) => Boolean(account);

const REFUSED = Symbol('refused with a coded error');

function readingOrRefusal(parse, data) {
  try {
    return parse(data);
  } catch (error) {
    if (error instanceof QuotaError) return REFUSED;
    throw error;
  }
}

/** Takes each parser by name, with a good input for the generator to damage, and what a reading of that must have. */
export function describeSoundness(subject, parsers) {
  describe(`any JSON from ${subject} gives a sound reading or a coded error`, () => {
    for (const [name, [good, parse, isFilled = hasFigures]] of Object.entries(parsers)) {
      it(name, () => {
        const whole = parse(good);
        assertSound(whole);
        assert.ok(isFilled(whole), 'The good input gave an empty reading');

        let survivors = 0;
        const property = fc.property(
          fc.oneof({ weight: 5, arbitrary: damaged(good) }, fc.jsonValue()),
          (data) => {
            const parsed = readingOrRefusal(parse, data);
            if (parsed === REFUSED) return;
            assertSound(parsed);
            // The damage can happen to put back the value that was there.
            if (isFilled(parsed) && !isDeepStrictEqual(data, good)) survivors++;
          },
        );
        fc.assert(property, { seed: 4, numRuns: 400 });
        assert.ok(survivors > 0, 'Every damaged input was refused or gave an empty reading');
      });
    }
  });
}
