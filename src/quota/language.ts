type Argument = string | number;

export const REMEDY_KINDS = [
  'doctor',
  'report-fault',
  'report-figure',
  'refresh',
  'log-in',
  'sign-in',
  'connect',
  'reconnect',
  'undo-connect',
  'set-reserve',
  'undo-reserve',
  'record',
  'undo-record',
  'turn-on',
] as const;

/** A step that is a command in the editor and another in a terminal, so that each must word it. */
export interface Remedy {
  kind: (typeof REMEDY_KINDS)[number];
  /** The tool that it is about, as the command line names it. */
  tool?: string;
  /** The tool's title in the Login list, if the sentence before has not named it. */
  title?: string;
  /** The percentage and flags of a reserve that is to be set again. */
  terms?: string;
}

/** A sentence not yet translated, and the remedy that follows it. It can be stored, so each editor words it in its own language. */
export interface Phrase {
  text: string;
  args: Argument[];
  remedy?: Remedy;
}

/** What follows a phrase's text: its arguments, and then any remedy. */
export type PhraseParts = Argument[] | [...Argument[], Remedy];

interface Wording {
  translate(text: string, ...args: Argument[]): string;
  wordRemedy(remedy: Remedy): string;
}

/** Puts the arguments in their placeholders, and leaves the text in English. */
export const fillIn: Wording['translate'] = (text, ...args) =>
  args.length === 0
    ? text
    : text.replace(/\{\d\}/g, (placeholder) => String(args[Number(placeholder[1])] ?? placeholder));

let wording: Wording = { translate: fillIn, wordRemedy: () => '' };

/** A process has one wording, which it sets as it starts: the editor's, or the CLI's. */
export function setWording(next: Wording): void {
  wording = next;
}

export function t(text: string, ...args: Argument[]): string {
  return wording.translate(text, ...args);
}

export function phrase(text: string, ...given: PhraseParts): Phrase {
  const parts: (Argument | Remedy)[] = given;
  const remedy = parts.find((part) => typeof part === 'object');
  return { text, args: parts.filter((part) => typeof part !== 'object'), ...(remedy && { remedy }) };
}

export function say({ text, args, remedy }: Phrase): string {
  const cause = wording.translate(text, ...args);
  return remedy ? `${cause} ${wording.wordRemedy(remedy)}`.trimEnd() : cause;
}

/** Marks a label of ours that is English in stored data and the JSON, and goes through `sayLabel` on screen. */
export function translatable(label: string): string {
  return label;
}

export function sayLabel(label: string): string {
  return wording.translate(label);
}
