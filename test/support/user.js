/** A scripted person: answers a login's questions, and has a small browser. */
import assert from 'node:assert/strict';
import { parseEditorQuery } from '../../src/auth/callback.ts';
import { Cancelled } from '../../src/platform/errors.ts';

export const EDITOR_CALLBACK = 'vscode://quota-glance.quota-glance';

/** Follows redirects and submits each page's form. It stops at an address that `stopAt` picks. */
export async function browse(start, { stopAt = () => false, fields = {} } = {}) {
  const cookies = new Map();
  let [url, body] = [start, undefined];
  for (let step = 0; step < 20; step++) {
    if (!url.startsWith('http') || stopAt(url)) return { url };
    assert.match(new URL(url).hostname, /^(127\.|localhost$)/, 'the test browser stays on loopback');
    const headers = { cookie: [...cookies].map((pair) => pair.join('=')).join('; ') };
    const response = await fetch(url.replace('//localhost', '//127.0.0.1'), {
      redirect: 'manual',
      headers,
      body,
      method: body ? 'POST' : 'GET',
    });
    for (const cookie of response.headers.getSetCookie())
      cookies.set(...cookie.split(';')[0].split(/=(.*)/, 2));
    const page = await response.text();
    const next = response.headers.get('location') ?? /<form[^>]* action="([^"]+)"/.exec(page)?.[1];
    if (!next) return { url, page, status: response.status };
    const hidden = [...page.matchAll(/<input type="hidden" name="(\w+)" value="([^"]*)"/g)].map(
      ([, name, value]) => [name, value],
    );
    body = response.headers.has('location')
      ? undefined
      : new URLSearchParams({ ...Object.fromEntries(hidden), ...fields });
    url = new URL(next, url).href;
  }
  throw new Error('The browser went round in circles');
}

/** `answers` are used in order: a pattern picks a choice, a string is typed, a Buffer is a chosen file. */
export function user({ answers = [], host = 'local', inBrowser, agrees = true } = {}) {
  const listeners = new Map();
  const cancel = new AbortController();
  const next = () => {
    if (answers.length === 0) throw new Cancelled();
    return answers.shift();
  };
  const confirm = async (question) => {
    person.confirmed.push(question);
    if (!agrees) throw new Cancelled();
  };
  const person = {
    host,
    confirmed: [],
    visits: [],
    cancel: () => cancel.abort(),
    /** Hands a callback to the editor as the desktop does, decoded once. */
    deliver(address) {
      const url = new URL(address);
      listeners.get(url.pathname)?.(parseEditorQuery(decodeURIComponent(url.search.slice(1)), true));
    },
    async pick(title, choices) {
      const pattern = next();
      return (choices.find(({ label }) => pattern.test(label)) ?? assert.fail(`no choice matches ${pattern}`))
        .value;
    },
    /** A refused text is followed by the next answer. With none left, the refusal is the outcome. */
    async input(question) {
      const text = next();
      assert.equal(question.validate?.(text), undefined);
      try {
        await question.verify?.(text, cancel.signal);
        return text;
      } catch (error) {
        if (answers.length === 0) throw error;
        return person.input(question);
      }
    },
    confirm,
    confirmEdit: confirm,
    openFile: async () => next(),
    chooseProgram: async () => answers.shift() ?? null,
    async editorCallback(path, receive) {
      listeners.set(path, receive);
      return { url: `${EDITOR_CALLBACK}${path}`, dispose: () => listeners.delete(path) };
    },
    forward: async () => undefined,
    withProgress: (title, work) =>
      new Promise((resolve, reject) => {
        person.fail = reject;
        work(cancel.signal).then(resolve, reject);
      }),
    visit(visit) {
      person.visits.push(visit);
      const follow = async () => person.deliver((await browse(visit.url)).url);
      person.browsing = Promise.resolve((inBrowser ?? follow)(visit, person)).catch((error) => {
        person.fail(error);
        person.cancel();
      });
    },
  };
  return person;
}
