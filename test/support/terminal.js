/** A vendor's program in a real terminal, read from the screen as its user reads it. Not on Windows. */
import assert from 'node:assert/strict';
import xterm from '@xterm/headless';
import { shellQuoted } from '../../src/install/launcher.ts';
import { startInTerminal } from './cli.js';
import { eventually, sleep } from './wait.js';

const [COLUMNS, ROWS] = [160, 50];
const KEYS = { enter: '\r', escape: '\x1b' };
/** An Enter that comes sooner after a text is taken for part of a paste. */
const PASTE_GAP = 500;

export function openTerminal(words, { env, ...options }) {
  const command = `stty cols ${COLUMNS} rows ${ROWS}; exec ${words.map(shellQuoted).join(' ')}`;
  const { child, code } = startInTerminal(command, { ...options, env: { TERM: 'xterm-256color', ...env } });
  const terminal = new xterm.Terminal({ cols: COLUMNS, rows: ROWS, allowProposedApi: true });
  child.stdout.on('data', (text) => terminal.write(text));
  // The program asks where the cursor is, and waits for the answer.
  terminal.onData((reply) => child.stdin.write(reply));
  child.stdin.on('error', () => undefined);

  function screen() {
    const { active } = terminal.buffer;
    const lines = Array.from({ length: active.length }, (_, row) =>
      active.getLine(row).translateToString(true),
    );
    return lines.join('\n').trimEnd();
  }
  const shows = (pattern, ms = 30_000) => eventually(() => assert.match(screen(), pattern), ms);
  const press = (key) => child.stdin.write(KEYS[key] ?? key);
  async function submit(text) {
    const times = () => screen().split(text).length;
    const before = times();
    press(text);
    await eventually(() => assert.ok(times() > before, screen()));
    await sleep(PASTE_GAP);
    press('enter');
  }
  return { child, code, screen, shows, press, submit };
}
