import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import ts from 'typescript';
import { root } from '../../scripts/run.js';

const MARKERS = new Set(['t', 'phrase', 'translatable', 'vscode.l10n.t']);
/** These take their message second: as text, or as a phrase that is marked elsewhere. */
const ERRORS = new Set(['QuotaError', 'OutOfReach']);

/** Every string that the source marks for translation. The CLI's own are left out: it speaks English only. */
export function markedStrings(leftOut = /^cli/) {
  const strings = callsInSource()
    .filter(({ file }) => !leftOut.test(file))
    .flatMap(({ file, call }) => {
      const name = call.expression.getText();
      const [first, second] = call.arguments;
      const isText = second && (ts.isStringLiteral(second) || ts.isTemplateLiteral(second));
      const text = MARKERS.has(name) ? first : ERRORS.has(name) && isText && second;
      // QuotaError passes on a text that is marked where the error is made.
      if (!text || call.getText() === 'phrase(message, ...parts)') return [];
      if (!ts.isStringLiteral(text)) throw new Error(`${file}: ${call.getText()} needs a plain string`);
      return text.text;
    });
  return [...new Set(strings)];
}

/** Every call in src/, of a function or a constructor, with the file that it is in. */
function callsInSource() {
  return readdirSync(join(root, 'src'), { recursive: true })
    .filter((file) => /\.tsx?$/.test(file))
    .sort()
    .flatMap(callsIn);
}

function callsIn(file) {
  const text = readFileSync(join(root, 'src', file), 'utf8');
  const found = [];
  const visit = (node) => {
    if (ts.isCallOrNewExpression(node) && node.arguments) found.push({ file, call: node });
    ts.forEachChild(node, visit);
  };
  visit(ts.createSourceFile(file, text, ts.ScriptTarget.Latest, true));
  return found;
}
