import { isObject } from './json';
import { redact } from './redact';

/** Fields that hold a service's own vocabulary, without which a reply cannot be understood. */
const VOCABULARY =
  /(?:type|kind|status|state|window|unit|currency|period|level|plan|sku|tier|reason|reset)$|^(?:bucket|limit|model|quota)_?id$|^model_?name$/i;
/** Fields whose value says who someone is, even when it is a number. */
const IDENTIFYING =
  /(?:^|[_-])ids?$|[a-z](?:Id|ID)s?$|^ID$|(?:[tT]oken|[kK]ey|[sS]ecret|[nN]ame|[lL]abel|[lL]ogin|[uU]ser|[aA]ccount|[oO]wner|[pP]hone|[mM]obile|[iI]dentifier|^sub)$/;
const TIME = /^\d{4}-\d\d-\d\d(?:[T ][\d:.]+(?:Z|[+-]\d\d:?\d\d)?)?$/;
const AMOUNT = /^-?\d{1,13}(?:\.\d+)?$|^unlimited$/;
const WORD = /^[\w.+ -]{1,48}$/;
/** Ids and keys have such runs of characters, and ordinary words do not. */
const RANDOM_RUN = /\d{5}|(?=[a-z]*\d)[a-z\d]{12}|[a-z]{24}/i;

/**
 * Hides who a reply is about, and keeps its numbers, times and structure. Text is hidden unless it is known to
 * be harmless. Equal values get equal stand-ins, so that what belongs together still does.
 */
export class Mask {
  readonly #standIns = new Map<string, string>();

  reply(value: unknown, field = ''): unknown {
    if (Array.isArray(value)) return value.map((item: unknown) => this.reply(item, field));
    if (isObject(value)) {
      return Object.fromEntries(
        Object.entries(value).map(([key, item]) => [
          isWord(key) ? key : this.#hide(key),
          this.reply(item, key),
        ]),
      );
    }
    if (typeof value !== 'string' && typeof value !== 'number') return value;
    return isHarmless(value, field) ? value : this.#hide(String(value));
  }

  /** Masks a label if the same text was masked in a reply. */
  label(text: string): string {
    return this.#standIns.get(text) ?? text;
  }

  #hide(text: string): string {
    const standIn = this.#standIns.get(text) ?? `masked-${this.#standIns.size + 1}`;
    this.#standIns.set(text, standIn);
    return standIn;
  }
}

/** What was in a field, in words that are safe in a message. Null if it was missing. */
export function describeValue(value: unknown, field: string): string | null {
  if (value === undefined) return null;
  if (typeof value === 'object' && value !== null) return Array.isArray(value) ? '[…]' : '{…}';
  const isShown = (typeof value !== 'string' && typeof value !== 'number') || isHarmless(value, field);
  return isShown ? JSON.stringify(value) : '"…"';
}

export function isWord(text: string): boolean {
  return WORD.test(text) && !RANDOM_RUN.test(text) && redact(text) === text;
}

function isHarmless(value: string | number, field: string): boolean {
  if (value === '' || (VOCABULARY.test(field) && isWord(String(value)))) return true;
  if (IDENTIFYING.test(field)) return false;
  return typeof value === 'number' || TIME.test(value) || AMOUNT.test(value);
}
