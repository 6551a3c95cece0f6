import assert from 'node:assert/strict';
import { QuotaError } from '../../src/platform/errors.ts';
import { parseClientFile } from '../../src/providers/antigravity/google/client-file.ts';
import { cloudFailure } from '../../src/providers/antigravity/google/errors.ts';
import {
  parseCodeAssist,
  parseModels,
  parseUserQuota,
} from '../../src/providers/antigravity/google/parsers.ts';
import { parseUserStatus } from '../../src/providers/antigravity/local/user-status.ts';
import { poolsOf } from '../../src/providers/antigravity/pools.ts';
import { parseSummary } from '../../src/providers/antigravity/summary.ts';
import { sample } from '../support/data.js';
import { describeSoundness, hasAccount, reading } from '../support/properties.js';

/** What is read from an error's reply is its code. */
function codeOf(error) {
  assert.ok(error instanceof QuotaError);
  return error.code;
}

describeSoundness('Antigravity', {
  summary: [sample('local-summary-exhausted'), (data) => reading({ groups: parseSummary(data, 'x') })],
  userStatus: [sample('local-user-status'), parseUserStatus],
  codeAssist: [sample('cloud-load-paid'), (data) => reading({ credits: parseCodeAssist(data).credits })],
  models: [sample('cloud-models'), (data) => reading({ groups: poolsOf(parseModels(data)) })],
  userQuota: [sample('cloud-user-quota'), (data) => reading({ groups: poolsOf(parseUserQuota(data)) })],
  cloudError: [
    sample('cloud-403-validation-required'),
    (json) =>
      reading({ account: codeOf(cloudFailure({ host: 'x', status: 403, headers: new Headers(), json })) }),
    hasAccount,
  ],
  clientFile: [
    { installed: { client_id: 'a', client_secret: 'b' } },
    (data) => reading({ account: parseClientFile(Buffer.from(JSON.stringify(data))).id }),
    hasAccount,
  ],
});
