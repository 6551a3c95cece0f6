/** What the source says, by TypeScript's own parser. It is for code that runs only inside the editor. */
import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import ts from 'typescript';
import { root } from '../../scripts/run.js';

let calls;

/** Every call in src/, of a function or a constructor, with the file that it is in. */
export function callsInSource() {
  calls ??= readdirSync(join(root, 'src'), { recursive: true })
    .filter((file) => /\.tsx?$/.test(file))
    .sort()
    .flatMap(callsIn);
  return calls;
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

/** The value of a string, a number, a boolean, `[]` or `{}`. Any other expression has none. */
export function literalValue(node) {
  if (ts.isStringLiteral(node)) return node.text;
  if (ts.isNumericLiteral(node)) return Number(node.text);
  if (node.kind === ts.SyntaxKind.TrueKeyword) return true;
  if (node.kind === ts.SyntaxKind.FalseKeyword) return false;
  if (ts.isArrayLiteralExpression(node) && node.elements.length === 0) return [];
  if (ts.isObjectLiteralExpression(node) && node.properties.length === 0) return {};
  return undefined;
}
