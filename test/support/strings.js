import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import ts from 'typescript';
import { root } from '../../scripts/run.js';

const MARKERS = new Set(['t', 'phrase', 'translatable', 'vscode.l10n.t']);

/** Every string that the source marks for translation. The CLI's own are left out: it speaks English only. */
export function markedStrings() {
  const files = readdirSync(join(root, 'src'), { recursive: true }).filter(
    (file) => /\.tsx?$/.test(file) && !file.startsWith('cli'),
  );
  const strings = new Set();
  for (const file of files.sort()) {
    const source = ts.createSourceFile(
      file,
      readFileSync(join(root, 'src', file), 'utf8'),
      ts.ScriptTarget.Latest,
    );
    const visit = (node) => {
      if (ts.isCallExpression(node) && MARKERS.has(node.expression.getText(source))) {
        const [text] = node.arguments;
        if (!ts.isStringLiteral(text))
          throw new Error(`${file}: ${node.getText(source)} needs a plain string`);
        strings.add(text.text);
      }
      ts.forEachChild(node, visit);
    };
    visit(source);
  }
  return [...strings];
}
