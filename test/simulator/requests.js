/** Made-up recorded requests, put straight into a store. */
import { fallsIn } from '../../src/quota/falls.ts';
import { MINUTE, WEEK_MINUTES } from '../../src/quota/time.ts';
import { chunkFor, Chunks } from '../../src/store/chunks.ts';
import { request, seededRandom } from '../support/data.js';

const PROJECTS = [
  'shop-api',
  'shop-api',
  'shop-api',
  'storefront',
  'storefront',
  'infra',
  'docs-site',
  'dotfiles',
];

/** `requests` are in the order of their times. */
export function storeRequests(store, profileKey, requests) {
  const chunks = new Chunks(store.recordings);
  let chunk = chunks.newestOf(profileKey);
  for (const each of requests) {
    const next = chunkFor(each, chunk);
    if (next !== chunk && chunk.requests.length > 0) chunks.write(chunk);
    (chunk = next).requests.push(each);
  }
  chunks.write({ ...chunk, spooledAt: Date.now() });
}

/** A task before most falls of an account's stored week. */
export function seedRequests(store, profileKey, accountKey) {
  const [group] = store.accounts.read(accountKey, profileKey.split('.')[1]).reading.groups;
  const week = group.limits.find(({ windowMinutes }) => windowMinutes === WEEK_MINUTES);
  const random = seededRandom(20_261);
  const requests = fallsIn(store.history.pointsOf(accountKey, group, week), week).flatMap(
    ({ at, points }) => {
      const root = `/home/dev/code/${PROJECTS[Math.floor(random() * PROJECTS.length)]}`;
      const length = random() < 0.1 ? 0 : Math.round(points * (10 + random() * 10));
      return Array.from({ length }, (_, n) =>
        request(Math.round(at - (15 * MINUTE * (length - n)) / length), root, {
          accountKey,
          task: String(at),
          model: n % 5 === 4 ? 'claude-haiku-5' : 'claude-opus-5',
          tokens: { input: 40, output: 600, cacheRead: Math.round(random() * 90_000), cacheWrite: 2500 },
          costUsd: n % 5 === 4 ? 0.02 : 0.1,
        }),
      );
    },
  );
  storeRequests(store, profileKey, requests);
}
