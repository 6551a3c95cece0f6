import { callsInSource, literalValue } from './source.js';

const MARKERS = new Set(['t', 'phrase', 'translatable', 'vscode.l10n.t']);

/** Every string that the source marks for translation. The CLI's own are left out: it speaks English only. */
export function markedStrings() {
  const strings = callsInSource()
    .filter(({ file, call }) => !file.startsWith('cli') && MARKERS.has(call.expression.getText()))
    .map(({ file, call }) => {
      const text = literalValue(call.arguments[0]);
      if (typeof text !== 'string') throw new Error(`${file}: ${call.getText()} needs a plain string`);
      return text;
    });
  return [...new Set(strings)];
}
