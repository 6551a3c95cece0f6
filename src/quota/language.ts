type Argument = string | number;

/** A sentence not yet translated. It can be stored, so each editor words it in its own language. */
export interface Phrase {
  text: string;
  args: Argument[];
}

type Translate = (text: string, ...args: Argument[]) => string;

/** Puts the arguments in their placeholders, and leaves the text in English. */
export const fillIn: Translate = (text, ...args) =>
  args.length === 0
    ? text
    : text.replace(/\{\d\}/g, (placeholder) => String(args[Number(placeholder[1])] ?? placeholder));

let translate = fillIn;

/** A process has one wording, which it sets as it starts: the editor's language, or the CLI's English. */
export function setTranslator(next: Translate): void {
  translate = next;
}

export function t(text: string, ...args: Argument[]): string {
  return translate(text, ...args);
}

export function phrase(text: string, ...args: Argument[]): Phrase {
  return { text, args };
}

export function say({ text, args }: Phrase): string {
  return translate(text, ...args);
}

/** Marks a label of ours that is English in stored data and the JSON, and goes through `sayLabel` on screen. */
export function translatable(label: string): string {
  return label;
}

export function sayLabel(label: string): string {
  return translate(label);
}
