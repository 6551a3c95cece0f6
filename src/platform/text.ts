export type Encoding = 'utf8' | 'utf16le' | 'utf16be';

export interface DecodedText {
  text: string;
  encoding: Encoding;
  bom: boolean;
}

/** Reads a file that a person saved, or a shell piped: UTF-8 or UTF-16, with or without a BOM. */
export function decodeText(bytes: Buffer): DecodedText {
  const encoding = encodingOf(bytes);
  const even = bytes.subarray(0, bytes.length - (bytes.length % 2));
  const raw =
    encoding === 'utf16be' ? Buffer.from(even).swap16().toString('utf16le') : bytes.toString(encoding);
  const bom = raw.startsWith('\uFEFF');
  return { text: bom ? raw.slice(1) : raw, encoding, bom };
}

export function encodeText({ text, encoding, bom }: DecodedText): Buffer {
  const raw = bom ? `\uFEFF${text}` : text;
  return encoding === 'utf16be' ? Buffer.from(raw, 'utf16le').swap16() : Buffer.from(raw, encoding);
}

/** Without a BOM, UTF-16 shows in the zero byte of JSON's first, ASCII, character. */
function encodingOf([first, second]: Buffer): Encoding {
  if ((first === 0xff && second === 0xfe) || (first !== 0 && second === 0)) return 'utf16le';
  return (first === 0xfe && second === 0xff) || first === 0 ? 'utf16be' : 'utf8';
}

/** Strips what clings to a pasted value: spaces, invisible marks, quotes and angle brackets. */
export function cleanPasted(text: string): string {
  return text.replace(/\p{Cf}|\0/gu, '').replace(/^[\s"'`“”‘’<]+|[\s"'`“”‘’>]+$/g, '');
}

/** One line with no terminal escapes or direction overrides. */
export function plainLine(text: string): string {
  return text.replace(/[\p{Cc}\u2028\u2029\u202a-\u202e\u2066-\u2069]+/gu, ' ').trim();
}

/** A vendor's id as a name: "edu_plus" is "Edu Plus". */
export function titleCase(id: string): string {
  return id.replaceAll('_', ' ').replace(/(?<=^| )./g, (initial) => initial.toUpperCase());
}

/** A whole or decimal number as a person types a percentage, with or without the sign. NaN for anything else. */
export function typedPercent(text: string): number {
  return Number(/^\s*(\d*\.?\d+)\s*%?\s*$/.exec(text)?.[1]);
}

/** UTF-8, or UTF-16 as Windows writes it. */
export function isUsualEncoding({ encoding, bom }: DecodedText): boolean {
  return encoding === 'utf8' || (encoding === 'utf16le' && bom);
}
