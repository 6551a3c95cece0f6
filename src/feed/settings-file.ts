/** Edits a tool's settings in place, leaving every other byte as its owner wrote it. */
import { accessSync, constants, lstatSync, readFileSync, statSync } from 'node:fs';
import { createScanner, findNodeAtLocation, parse, parseTree, type Node } from 'jsonc-parser';
import { causeOf, QuotaError, systemCode } from '../platform/errors';
import { isObject } from '../platform/json';
import { readJsonc } from '../platform/jsonc';
import { orElse } from '../platform/or-else';
import { decodeText, encodeText, type DecodedText } from '../platform/text';
import { t } from '../quota/language';
import type { Feed } from './feed';
import { isUsualEncoding } from './links';

export interface SettingsFile extends DecodedText {
  path: string;
  exists: boolean;
}

/** Throws, naming the cause, for a file that could not be written back unharmed. */
export function readSettingsFile(path: string): SettingsFile {
  const bytes = bytesOf(path);
  const decoded = decodeText(bytes ?? Buffer.alloc(0));
  if (bytes && !encodeText(decoded).equals(bytes)) throw leftAlone(path, t('it is neither UTF-8 nor UTF-16'));
  const { value, fault } = readJsonc(decoded.text);
  if (fault) throw leftAlone(path, fault);
  if (value !== undefined && !isObject(value)) throw leftAlone(path, t('it is not a JSON object'));
  return { ...decoded, path, exists: bytes !== null };
}

/** Also throws for a file that we could edit, but that its tool would not load. */
export function readForTool(path: string, { needsPlainJson, toolLabel }: Feed): SettingsFile {
  const file = readSettingsFile(path);
  if (!needsPlainJson) return file;
  const fault = isUsualEncoding(file)
    ? readJsonc(file.text, { plain: true }).fault
    : t('it is not saved as UTF-8');
  if (!fault) return file;
  throw new QuotaError(
    'bad-file',
    '{0} ignores all of {1}, since {2}. Fix that, then try again.',
    toolLabel,
    path,
    fault,
  );
}

/** Replacing a file needs only its folder's permission, and root needs none, so its own is checked here. */
export function demandWritable({ path, exists }: SettingsFile): void {
  const isWritable = orElse(false, () => {
    accessSync(path, constants.W_OK);
    return (statSync(path).mode & 0o222) !== 0;
  });
  if (exists && !isWritable) throw leftAlone(path, t('it is read-only'));
}

export function valueAt({ text }: Pick<SettingsFile, 'text'>, ...path: string[]): unknown {
  return path.reduce<unknown>((value, name) => (isObject(value) ? value[name] : undefined), parse(text));
}

function bytesOf(path: string): Buffer | null {
  try {
    return readFileSync(path);
  } catch (error) {
    if (systemCode(error) !== 'ENOENT') throw leftAlone(path, t('it cannot be read ({0})', causeOf(error)));
    if (lstatSync(path, { throwIfNoEntry: false }))
      throw leftAlone(path, t('it is a link to a file that does not exist'));
    return null;
  }
}

export function leftAlone(path: string, cause: string): QuotaError {
  return new QuotaError('bad-file', '{0} was left as it is: {1}. Fix that, then try again.', path, cause);
}

/** With undefined, it removes the setting. */
export function withValue(file: SettingsFile, path: string[], value: unknown): SettingsFile {
  if (isSameJson(valueAt(file, ...path), value)) return file;
  const after = { ...file, text: edited(file.text, path, value) };
  // The first of two is edited, and the last is the one that counts.
  if (!isSameJson(valueAt(after, ...path), value))
    throw leftAlone(file.path, t('it has {0} twice', path.join('.')));
  return after;
}

/** Sets or removes fields of a setting; its other fields stay. */
export function withFields(file: SettingsFile, name: string, fields: Record<string, unknown>): SettingsFile {
  if (!isObject(valueAt(file, name))) return withValue(file, [name], fields);
  return Object.entries(fields).reduce((each, [field, value]) => withValue(each, [name, field], value), file);
}

function isSameJson(a: unknown, b: unknown): boolean {
  return JSON.stringify(a) === JSON.stringify(b);
}

function edited(text: string, path: string[], value: unknown): string {
  if (value === undefined) return withoutProperty(text, path);
  const eol = text.includes('\r\n') ? '\r\n' : '\n';
  const tree = parseTree(text);
  const parent = tree && findNodeAtLocation(tree, path.slice(0, -1));
  if (tree && parent?.type !== 'object') return text;
  if (!tree || !parent)
    return `${text}${text.trim() && eol}${JSON.stringify({ [path.join()]: value }, null, 2).replaceAll('\n', eol)}${eol}`;
  // The library's own edits re-format the lines around them and can move comments, so it only finds the place.
  const old = findNodeAtLocation(tree, path);
  if (old) return text.slice(0, old.offset) + JSON.stringify(value) + text.slice(old.offset + old.length);

  // Undefined for a property on the same line as its object's brace.
  const indentIn = ({ offset, children }: Node): string | undefined =>
    /\n([ \t]*)[^\n]*$/.exec(text.slice(offset, children?.[0]?.offset ?? offset))?.[1];
  const first = parent.children?.[0];
  const name = JSON.stringify(path.at(-1));
  const step = indentIn(tree) || '  ';
  const indent = first ? indentIn(parent) : step.repeat(path.length);
  const at = parent.offset + 1;
  if (indent === undefined) return `${text.slice(0, at)}${name}: ${JSON.stringify(value)},${text.slice(at)}`;

  const property = `${eol}${indent}${name}: ${JSON.stringify(value, null, step).replaceAll('\n', eol + indent)}`;
  const restOfLine = /^[ \t]*(?:\/\/[^\r\n]*)?(?=\r?\n)/.exec(text.slice(at))?.[0];
  const after = at + (restOfLine?.length ?? 0);
  return (
    text.slice(0, after) + property + (first ? ',' : restOfLine === undefined ? eol : '') + text.slice(after)
  );
}

/** The library's own removal takes the neighbours' comments with it. */
function withoutProperty(text: string, path: string[]): string {
  const tree = parseTree(text);
  const property = tree && findNodeAtLocation(tree, path)?.parent;
  if (!property) return text;
  const commaAfter = (offset: number): number => {
    const scanner = createScanner(text, true);
    scanner.setPosition(offset);
    scanner.scan();
    return text[scanner.getTokenOffset()] === ',' ? scanner.getTokenOffset() : -1;
  };
  const siblings = property.parent?.children ?? [];
  const previous = siblings[siblings.indexOf(property) - 1];
  const end = property.offset + property.length;
  const start = text.slice(0, property.offset).replace(/\r?\n[ \t]*$/, '').length;
  const ownComma = commaAfter(end);
  if (ownComma >= 0) return text.slice(0, start) + text.slice(end, ownComma) + text.slice(ownComma + 1);
  // As the last property it leaves the comma before it, and keeps its line break for what follows on its line.
  const comma = previous ? commaAfter(previous.offset + previous.length) : -1;
  const head = text.slice(0, /^\r?\n/.test(text.slice(end)) ? start : property.offset);
  return (comma >= 0 ? head.slice(0, comma) + head.slice(comma + 1) : head) + text.slice(end);
}
