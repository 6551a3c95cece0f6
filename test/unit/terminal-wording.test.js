import assert from 'node:assert/strict';
import { IN_A_TERMINAL, inTerminalWords } from '../../src/cli/wording.ts';
import { markedStrings } from '../support/strings.js';

/** The shared messages, which are all but those of the editor's own screens. */
const strings = markedStrings(/^(?:cli|editor|view)/);

describe('messages in a terminal', () => {
  it('name none of the editor’s commands or settings as if they were here', () => {
    const editorsOwn =
      /\b(?:Login|Logout|Doctor|Refresh|Report a Wrong)\b|then refresh|[Ll]og in again|http\.\w+/;
    const left = strings.map((text) => inTerminalWords(text)).filter((text) => editorsOwn.test(text));
    assert.deepEqual(
      left.filter((text) => !text.includes('editor')),
      [],
    );
  });

  it('have no rewording that applies to nothing', () =>
    assert.deepEqual(
      IN_A_TERMINAL.filter(([words]) => !strings.some((text) => text.includes(words))),
      [],
    ));
});
