import assert from 'node:assert/strict';
import { remedyInTerminal } from '../../src/cli/remedies.ts';
import { REMEDY_KINDS } from '../../src/quota/language.ts';
import { markedStrings } from '../support/strings.js';

describe('messages in a terminal', () => {
  it('name none of the editor’s commands or settings as if they were here', () => {
    const editorsOwn =
      /\b(?:Login|Logout|Doctor|Refresh|Report a Wrong|Remove the Reserve)\b|then refresh|[Ll]og in again|http\.\w+/;
    const shared = markedStrings(/^(?:cli|editor|view)/);
    const remedies = REMEDY_KINDS.map((kind) => remedyInTerminal({ kind, tool: 'codex' }));
    assert.deepEqual(
      [...shared, ...remedies].filter((text) => editorsOwn.test(text) && !text.includes('editor')),
      [],
    );
  });
});
