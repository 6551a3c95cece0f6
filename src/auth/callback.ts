import { orElse } from '../platform/or-else';
import { cleanPasted } from '../platform/text';

/** Reads what the user pasted: a whole URL, a query, `code#state` or a bare code. */
export function parsePasted(pasted: string): URLSearchParams {
  // A long address is often copied out of a terminal, wrapped.
  const text = cleanPasted(pasted).replace(/\s*\n\s*/g, '');
  if (/(?:^|[?&#])(?:code|error|state)=/.test(text)) {
    return new URLSearchParams(
      text
        .replace(/^[^=]*?[?#]/, '')
        .replace(/#(?=\w+=)/, '&')
        .replace(/#.*/, ''),
    );
  }
  const [code = '', state] = text.split('#');
  if (!/^[!-~]+$/.test(code) || code.includes('://') || /^(?:localhost|127\.0\.0\.1)\b/.test(code))
    return new URLSearchParams();
  return new URLSearchParams({ code: percentDecoded(code), ...(state && { state }) });
}

/** On the desktop the editor has decoded a callback's query once already, and doing it again would damage it. */
export function parseEditorQuery(query: string, alreadyDecoded: boolean): URLSearchParams {
  if (!alreadyDecoded) return new URLSearchParams(query);
  // A service that adds "?code=" to an address that has a query leaves a second question mark.
  return new URLSearchParams(
    query.split(/&|\?(?=(?:code|state|error)=)/).map((pair): [string, string] => {
      const [name = '', ...value] = pair.split('=');
      return [name, value.join('=')];
    }),
  );
}

function percentDecoded(text: string): string {
  return orElse(text, () => decodeURIComponent(text));
}
