import { fillIn } from '../quota/language';

/**
 * Messages are written for the editor, and some are stored by one. These are its remedies as a terminal has them. A
 * placeholder may be one that the editor's wording leaves out.
 */
export const IN_A_TERMINAL: [inEditor: string, here: string][] = [
  ['Run Doctor', 'Run quota-glance doctor'],
  ['use Report a Wrong Figure', 'report what quota-glance doctor --replies prints'],
  ['then refresh.', 'then run: quota-glance --refresh'],
  ['Refresh when', 'Try again when'],
  ['Connect it with Login.', 'Run: quota-glance connect {1}'],
  ['Connect it again to get figures.', 'Run: quota-glance connect {0}'],
  ['agy CLI, connect it with Login.', 'agy CLI, run: quota-glance connect agy'],
  ['connect “Claude Code usage” with Login.', 'run: quota-glance connect claude-usage'],
  ['connect “Claude Code usage”.', 'run: quota-glance connect claude-usage'],
  ['Logout restores it', 'quota-glance disconnect {0} restores it'],
  ['Remove the Reserve restores it', 'quota-glance reserve {0} off restores it'],
  [', or use Login to open a terminal for it', ''],
  ['log in with the plan’s own key', 'use the plan’s own key'],
  // These are about what only an editor holds, so the remedy is there.
  ['Log in again', 'Log in again in the editor'],
  ['log in again', 'log in again in the editor'],
  ['at Login', 'by the editor'],
  ['the http.proxy setting', 'the editor’s http.proxy setting'],
  ['http.systemCertificates', 'the editor’s http.systemCertificates'],
  ['quotaGlance.codex.path', 'The editor’s setting quotaGlance.codex.path'],
];

export const inTerminalWords: typeof fillIn = (text, ...args) =>
  fillIn(
    IN_A_TERMINAL.reduce((worded, [inEditor, here]) => worded.replace(inEditor, here), text),
    ...args,
  );
